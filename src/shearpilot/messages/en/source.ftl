### Where a command came from. A client is not told of the lab's network.

source_http = { $audience ->
        [client] { $name ->
                [none] the operator
               *[other] { $name }
            }
       *[other] { $name ->
                [none] HTTP client { $address }
               *[other] { $name } at HTTP client { $address }
            }
    }
source_terminal = the terminal
source_python = Python
source_signed_out = { $audience ->
        [client] { $name }
       *[other] { $name } (signed out)
    }
source_mqtt = { $audience ->
        [client] the operator
       *[other] { $id ->
                [none] MQTT command
               *[other] MQTT command { $id }
            }
    }
source_demo = the demo
