### The service's settings.

config_weak_token = this key or { $variable } should be { $length } or more letters, digits and signs, with no spaces. Make one with: python -c "import secrets; print(secrets.token_urlsafe())"
config_token_needed = listening on { $host } needs a token. Set SHEARPILOT_OPERATE_TOKEN, and SHEARPILOT_VIEW_TOKEN for those who may only look.
config_same_tokens = view_token is the same as operate_token. Change one.
config_key_without_certificate = key_file needs cert_file. Add it.
config_http_certificate_unreadable = the certificate cannot be read ({ $reason }). Check that cert_file and key_file name PEM files.
config_invalid_broker_url = not a broker's address. Write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS.
config_certificates_without_tls = certificates are given, but the url has no TLS. Begin it with mqtts://
config_mqtt_certificate_unreadable = a certificate cannot be read ({ $reason }). Check that ca_file, cert_file and key_file name PEM files.
config_rigs_not_a_list = should be file names in brackets, such as ["box-1.toml", "box-2.toml"].
config_same_rig_name = Two rigs are called { $name }. Change the name in one rig file.
config_runs_folder_unusable = { $path }: cannot be made ({ $reason }). Choose another folder for runs.
config_cannot_listen = Cannot listen on { $host }, port { $port } ({ $reason }).
    .terminal = Choose another --port or --host.
config_demo_pace_out_of_range = should be between 0.01 and 1000.
