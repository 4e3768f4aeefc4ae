### An instrument that speaks Modbus.

modbus_write_not_held = { $table ->
        [coil] coil
       *[holding] register
    } { $address } holds { NUMBER($held, figures: 10) } after { NUMBER($sent, figures: 10) } was written
modbus_wrong_identity = its { $name } is { NUMBER($held, figures: 10) }, where the profile expects { NUMBER($expected, figures: 10) }
    .advice = Check the address, the profile and its byte_order
modbus_value_too_large = { $value } does not fit in register { $address }
modbus_rejected = function { $function } at address { $address } refused: { $reason }
modbus_exception = { $exception ->
        [1] it does not have that function
        [2] it has no such register
        [3] it does not take that value
        [4] it has failed
        [6] it is busy
        [8] it has a memory parity error
        [10] the gateway has no path to it
        [11] it does not answer the gateway
       *[other] Modbus exception { $exception }
    }
modbus_other_unit = unit { $answered } answered a request to unit { $asked }
    .advice = If a gateway changes the number, set reply_address = { $answered } on the instrument
