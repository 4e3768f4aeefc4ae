### The broker, and commands that come through it.

mqtt_connected = Connected to the MQTT broker at { $host }:{ $port }, by MQTT { $protocol }.
mqtt_no_link = No link to the MQTT broker at { $host }:{ $port } ({ $reason }). Trying again.
mqtt_answer_not_mqtt = its answer is not MQTT
mqtt_hangs_up = it hangs up
mqtt_hung_up = the broker hung up
mqtt_always_hangs_up = it hangs up each time

mqtt_refused_publish = The MQTT broker refuses messages to { $topics } ({ $why }). Check the account's right to write.
mqtt_refused_subscribe = The MQTT broker refuses a subscription to { $topics } ({ $why }), so { $loss }. Check the account's right to read.
mqtt_refused_hand_back = The MQTT broker does not hand back messages to { $topics }, so it may be dropping them. Let the account write and read them: MQTT 3.1.1 has no other way to tell.
mqtt_loses_commands = no command arrives
mqtt_loses_peers = other PCs' rigs are not seen
mqtt_loses_read_back = a dropped message would go unnoticed

mqtt_commands_off = Commands over MQTT are off. Set mqtt.commands = true to allow them.
mqtt_commands_need_version_5 = Commands over MQTT are off: the broker speaks only MQTT 3.1.1, where a retained one cannot be told apart. Use the HTTP API, or a broker with MQTT 5.
mqtt_retained_command = A retained command is never obeyed. Publish it without the retain flag.
mqtt_retained_stop_repeated = A retained stop acts only once. Give it a new id, or publish it without the retain flag.
mqtt_duplicate_command = It has been obeyed already.
mqtt_command_expired = The command expired { NUMBER($ago_s) } ago. Send a new one, or check the clocks.
mqtt_expiry_too_late = expires_at is more than ten minutes ahead. Bring it forward.
mqtt_ambiguous_rig = { $pc } has a rig of this name too, so both would obey. Rename one.
mqtt_ledger_not_written = { $path }: cannot be written ({ $reason }).

mqtt_same_rig_name = { QUOTE($pc) } has a rig called { $rig } too. Rename one of them.
mqtt_peer_left = { $pc } has left the broker.
mqtt_peer_silent = Nothing heard from { $pc } for { NUMBER($for_s) }.
