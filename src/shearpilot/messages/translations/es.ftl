### Spanish. Written by a language model, and not checked by a native speaker.

## alarm

alarm_watch_ended = { $reason }

## amendment

amendment_cohesion_fixed = La envolvente se ajusta con c' fijada en 0.
amendment_left_out = excluida de la envolvente
amendment_peak_picked = se toma como pico la tensión a { NUMBER($at_mm) }
amendment_picked_before_failure = se detuvo antes de la rotura, por lo que la tensión elegida es menor que su resistencia
amendment_straight_part = el tramo recto se eligió a mano, de { NUMBER($from_min, figures: 6, unit: "none") } a { $to_min }
amendment_with_reason = { $amendment }. { $reason }

## ascii

ascii_command_rejected = respondió a { QUOTE($command) } con { $reply }
ascii_decimals_changed = envió { $reply }, con otros decimales que antes
ascii_neither_yes_nor_no = envió { $reply }, y no { QUOTE($yes) } ni { QUOTE($no) }
ascii_wrong_format = envió { $reply }, y no { QUOTE($expected) }
ascii_wrong_identity = se identifica como { $reply }

## command

command_end_stage = Terminar la etapa
command_extend_consolidation = Prolongar la consolidación { $by_min }
command_set_rate = Fijar la velocidad en { $rate_mm_per_min }
command_set_target = Fijar el objetivo en { $target_fraction }
command_to_abort = Abortar
command_to_confirm = { $prompt_id ->
        [none] Confirmar
       *[other] Confirmar el aviso { $prompt_id }
    }
command_to_continue = Continuar
command_to_emergency_stop = Parada de emergencia
command_to_pause = Pausa

## consolidation

consolidation_ended_by_operator = terminada por el operador
consolidation_load_not_reached = no se alcanzó la carga normal: la fuerza normal marca { NUMBER($force_n) } en vez de { NUMBER($target_n) }
consolidation_no_readings = sin lecturas verticales
consolidation_timed_out = el fin de la consolidación primaria no se apreciaba tras { NUMBER($after_min, figures: 4) }
consolidation_unfinished = { $flooded ->
        [yes] inundación
       *[no] consolidación
    } a { $stress_kpa }: { $reason }
consolidation_wrong_weights = la fuerza normal marca { NUMBER($force_n) } en vez de { NUMBER($target_n) }

## correction

correction_area = Ambas tensiones se refieren al área de contacto decreciente.
correction_box_friction = El rozamiento de la caja, de { $friction_n }, se resta de la fuerza de corte.
correction_from_frame_check = { CLAUSE($correction) }, según la comprobación del bastidor del { WORD($date) }.
correction_horizontal_compliance = La flexibilidad horizontal del bastidor, de { $compliance_mm_per_kn }, se resta del desplazamiento.
correction_of_one_source = { WORD($source) }: { $correction }
correction_vertical_compliance = La flexibilidad vertical del bastidor, de { $compliance_mm_per_kn }, se resta del asiento.

## curves

curves_at_rest = Se omite { $place }: la caja está en reposo, retrocede o está entre etapas.
curves_box_still = Se omiten { $count } lecturas de { $file } en las que la caja no se mueve.
curves_clipped = la tensión de corte se queda en { NUMBER($peak_kpa, figures: 4) }, como al saturarse una célula de carga o un registrador, por lo que el pico pudo ser mayor
curves_displacement_sign_changed = El desplazamiento decrece, por lo que se cambió su signo.
curves_doubt = Curva { $number }, en { $place }: { SENTENCE($doubt) }
curves_gap_at_peak = Falta una lectura junto a la mayor, en { $place }, por lo que el pico pudo ser mayor.
curves_load_in_steps = { $column } sube por escalones, como la carga de un edómetro
curves_lone_peak = La mayor lectura, en { $place }, está muy por encima de las demás.
curves_new_curve = El desplazamiento recomienza en { $place }, lo que se toma como una curva nueva.
curves_newest_first = La lectura más reciente va primero, por lo que las filas se leyeron de abajo arriba.
curves_normal_stress_drifts = La tensión normal de { $place } pasa de { NUMBER($start_kpa, figures: 4, unit: "none") } a { NUMBER($peak_kpa, figures: 4) } en el pico. Se toma la última.
curves_normal_stress_is_marker = La tensión normal de { $place } es { $normal_kpa }, valor que los registradores usan para indicar sobrecarga.
curves_normal_stress_jumps = La tensión normal salta en { $place }, pero el corte sigue igual. Se toma como una etapa nueva.
curves_not_zeroed = la tensión de corte marca { NUMBER($stress_kpa, figures: 4) } antes del corte, por lo que el cero de la célula de carga puede ser erróneo
curves_only_settlement = su único movimiento es { $column }, como en un edómetro
curves_other_test = su título dice { QUOTE($word) }
curves_padding = Se omite { $place }: el corte es 0, como al rellenar una curva más corta.
curves_place = Curva { $number }: { $place }.
curves_restarted = Se omite { $place }: un corte que se interrumpió y se reinició.
curves_settlement_as_displacement = { $column } es solo el asiento bajo la carga normal, como en un edómetro
curves_shear_sign_changed = Las lecturas de corte son negativas, por lo que se cambió su signo.
curves_spikes = Se excluye: { NUMBER($count, grouping: "yes") } { $count ->
        [one] lectura
       *[other] lecturas
    } { $channel ->
        [displacement] del desplazamiento
        [normal] de la tensión normal
        [vertical] del desplazamiento vertical
       *[shear] de la tensión de corte
    }, en { $places }: valor espurio o marca de sobrecarga ({ NUMBER($value, figures: 5) }).
curves_stopped_early = La curva { $number } se detuvo antes de su pico, por lo que su mayor lectura no es un pico.
curves_stray_readings = Se omite { $place }: el desplazamiento retrocede y luego sigue.
curves_stress_given = Tensión normal: la indicada.
curves_title_disagrees = El título de { $place } indica { NUMBER($stated_kpa, figures: 4) }, pero su columna contiene { NUMBER($measured_kpa, figures: 4) }. Se toma la columna.
curves_triaxial_column = { $column } pertenece a una célula triaxial o de consolidación
curves_unloaded_before_peak = La carga de corte se retira en { $place }, antes del pico.
curves_unsheared_table = Se omite la tabla de { $place }: { $reason }.
curves_unusual_peak = Un pico de { NUMBER($peak_kpa, figures: 4) } es inusual en un suelo.
curves_unusual_ratio = Un pico de { NUMBER($peak_kpa, figures: 4) } bajo { NUMBER($normal_kpa, figures: 4) } es inusual en un suelo.
curves_zeroed = El desplazamiento de { $place } se cuenta desde su primera lectura, { NUMBER($zero_mm, figures: 4) }.

## drive

drive_beyond_travel = { $position_mm } está fuera del recorrido del equipo
drive_enable_dropped = su señal de habilitación ha caído
drive_far_from_target = está a { NUMBER($distance_mm, decimals: 2) } del objetivo, más que un movimiento corto
drive_invalid_rate = { $rate_mm_per_min } no es una velocidad válida
drive_is_manual = el motor de este equipo se maneja a mano
drive_last_stop_unconfirmed = El accionamiento no confirmó su última parada
drive_move_failed = El accionamiento no aceptó un movimiento: { $problem }.
drive_no_answer = sin respuesta
drive_no_gauge = el transductor horizontal no da valor
drive_no_zero_command = su perfil no tiene orden para ello
drive_problem = el accionamiento: { $problem }
drive_restarted = su controlador se reinició y pudo perder su posición
drive_restarted_before_move = su controlador se reinició
drive_restarted_on_opening = { $instrument } se reinició al abrirse su puerto, por lo que los límites de recorrido se cuentan desde donde está.
drive_still_moving = sigue moviéndose tras una parada
drive_stop_came_first = antes llegó una parada
drive_stop_failed = El accionamiento no confirmó una parada: { $problem }.
drive_stop_under_way = aún hay una parada en curso
drive_zero_failed = No se fijó el cero del accionamiento: { $problem }.

## ds7

ds7_found = Exportación de ELE DS7: mm, y N sobre el área inicial de la caja, salvo que se indiquen otras unidades.
ds7_missing_readings = Se excluye: { NUMBER($count, grouping: "yes") } { $count ->
        [one] lectura
       *[other] lecturas
    } sin valor, en { $places }.
ds7_normal_stress = Tensión normal: Stress Applied, escalada con Weight Applied donde este se cambió para el corte.
ds7_restarted = Se omiten { $count } lecturas en { $place }: el corte se reinició.
ds7_short_shear = Se omite el corte de { $place }: tiene muy pocas lecturas.
ds7_vertical_sign = Una lectura vertical creciente indica { $sense ->
        [compression] compresión
       *[dilation] dilatancia
    }.

## encoding

encoding_hint = { $encoding ->
        [none] {""}
       *[other] {" "}El archivo se leyó como { $encoding }.
    }
encoding_unread_column = Se omite { $column }, cuyo encabezado no se entiende.{ $hint }

## envelope

envelope_cohesion_about_zero = La cohesión es negativa ({ NUMBER($cohesion_kpa) }), pero el cero está dentro de su intervalo.
envelope_few_stresses = La envolvente se basa solo en { $count ->
        [one] una tensión normal
       *[other] dos tensiones normales
    }; lo habitual son tres o más.
envelope_negative_cohesion = La cohesión es negativa ({ NUMBER($cohesion_kpa) }), lo que no ocurre en ningún suelo.
envelope_no_load = No hay ningún pico bajo tensión normal, por lo que no hay envolvente.
envelope_no_usable_peak = Ninguna etapa dio un pico utilizable.
envelope_not_rising = La resistencia no aumenta con la tensión normal.
envelope_one_stress = Una sola tensión normal ({ NUMBER($normal_kpa, figures: 4) }) no permite obtener c' y φ'.
envelope_one_usable_stress = Solo hay un pico utilizable a una tensión normal, y c' y φ' requieren dos o más.
envelope_poor_fit = Los puntos quedan lejos de la recta (R² = { NUMBER($r_squared, decimals: 2) }).
envelope_residual_warning = Residual: { $warning }
envelope_unusual_strength = La resistencia es inusual en un suelo bajo estas tensiones normales.

## frame

frame_backlash = Holgura: { NUMBER($backlash_mm, decimals: 3) }
frame_box_friction = Rozamiento de la caja: { NUMBER($friction_n, decimals: 1) }
frame_check_of_other_box = El bastidor se comprobó con una caja distinta de esta de { $box_mm }, por lo que no se aplican algunas correcciones.
frame_check_old = Las correcciones proceden de una comprobación del bastidor del { WORD($date) }, de hace más de un año.
frame_checked_on = Comprobación del bastidor del { WORD($date) }{ $box_mm ->
        [none] {""}
       *[other] , con la caja de { $box_mm }
    }:
frame_compliance = Flexibilidad horizontal: { NUMBER($compliance_mm_per_kn) }{ $hysteresis_mm ->
        [none] {""}
       *[other] , con { NUMBER($hysteresis_mm, decimals: 3) } de histéresis
    }
frame_never_checked = No constaba ninguna comprobación de la flexibilidad y el rozamiento del bastidor.
frame_sensor = Ruido ({ $sensor }): { NUMBER($noise, figures: 2) }{ $resolution ->
        [none] {""}
       *[other] , en pasos de { NUMBER($resolution, figures: 2) }
    }
frame_vertical_compliance = Flexibilidad vertical: { NUMBER($compliance_mm_per_kn) }

## grbl

grbl_asleep = Grbl está en reposo
grbl_cannot_set_zero = Grbl cuenta desde donde se encendió
grbl_check_mode = Grbl está en modo de comprobación
grbl_door_open = la puerta de seguridad de Grbl está abierta
grbl_door_was_opened = se abrió la puerta de seguridad de Grbl
grbl_fluidnc_too_old = este FluidNC no lista sus ajustes
grbl_hard_limit = Grbl se detuvo en un fin de carrera
grbl_held = se pulsó la pausa de avance de Grbl
grbl_hold_pressed = la pausa de avance de Grbl está pulsada
grbl_invalid_status = envió { $reply }, que no es un estado de Grbl 1.1
grbl_limit_pressed = el fin de carrera de Grbl está pulsado
grbl_locked = Grbl está bloqueado, por un fin de carrera o por falta de referenciado
grbl_move_cancelled = Grbl terminó antes un movimiento, como al pulsar su pausa de avance
grbl_no_position = su estado no tiene posición de máquina en mm
grbl_not_recognised = no se identifica como Grbl 1.1 ni FluidNC
grbl_rejected = Grbl rechazó { $command }: { $error ->
        [8] no está inactivo
        [9] está bloqueado
        [15] el destino excede sus límites de software
       *[other] { $reply }
    }
grbl_reset_pressed = el botón de reinicio de Grbl está pulsado
grbl_setting_wrong = ${ $number } es { $value }, { $effect ->
        [work_positions] por lo que da posiciones de trabajo
        [inches] por lo que da pulgadas
        [coarse_steps] más grueso que el paso del perfil
        [slow_rate] demasiado lento para la velocidad máxima
        [slow_braking] por lo que parar desde la velocidad máxima tarda más de { $braking_s }
        [releases_motor] por lo que el motor se libera tras cada movimiento
       *[no_hard_limits] por lo que un fin de carrera no detiene el motor
    }
grbl_settings_incomplete = su lista de ajustes está incompleta
grbl_settings_wrong = { LIST($settings, join: ". ") }
grbl_silent = { $problem }
grbl_silent_after_alarm = dejó de responder tras una alarma
grbl_still_moving = Grbl sigue en movimiento
grbl_unexpected_state = Grbl está en el estado { $state } por una orden ajena

## heading

heading_ambiguous_loads = { $first } y { $second } son ambiguas: cualquiera puede ser la carga de corte o la normal.
heading_channel_left_out = Se omite { $column }: su unidad no está clara o requiere el tamaño de la caja.
heading_column = columna { $number }{ $text ->
        [none] {""}
       *[other] {" "}{ QUOTE($text) }
    }
heading_loads_alike = Corte: { $doubt } Suben y bajan juntas, por lo que ambas se toman como corte.
heading_not_found = la columna { QUOTE($name) } ({ WORD($role) }) no está entre { COUNT($columns) ->
        [0] las columnas
       *[other] { $columns }
    }.
heading_pair_left_out = Se omiten { $displacement } y { $shear }.
heading_read_as = { $quantity ->
        [displacement] Desplazamiento
        [shear] Corte
        [vertical] Vertical
       *[normal] Normal
    }: { $column }, en { $unit }{ $is_given ->
        [yes] {" "}(según lo indicado)
       *[no] {""}
    }{ $kind ->
        [force] , sobre el área inicial de la caja
        [strain] {" "}de la longitud de la caja
       *[other] {""}
    }.
heading_several_columns = la columna ({ WORD($role) }) podría ser { COUNT($columns) ->
        [0] cualquiera
       *[other] { LIST($columns, join: "or") }
    }.
heading_stage_column = Etapa o fase: { $column }.
heading_unit_option = la unidad ({ WORD($quantity) }, como { $is_length ->
        [yes] mm o in
       *[no] kPa, psi, N o kgf
    })
heading_vertical_left_out = Se omite el desplazamiento vertical: { $problem }
heading_vertical_sign = Una lectura vertical creciente indica { $sense ->
        [compression] compresión
       *[dilation] dilatancia
    }, { $basis ->
        [option] según lo indicado
        [heading] según su encabezado
       *[assumption] por suposición
    }.

## import

import_doubtful_stage = La etapa { $stage } es dudosa.
import_export_found = Exportación de shearpilot: el corte de cada etapa, con las correcciones del plan.
import_export_result = El resultado es el del propio ensayo, tal como figura en su exportación CSV. Esta no contiene el plan, los sucesos ni las calibraciones.
import_invalid_stage = Se omite la etapa { $stage }: no es válida.
import_no_clear_peak = La curva { $number } termina mucho antes del límite de rotura sin un pico claro, por lo que pudo detenerse en una caída o un estancamiento.
import_note = { $file }: { $note }
import_run_found = Ensayo de shearpilot: el corte de cada etapa, con las correcciones y la tensión normal del plan.
import_run_thinned = Una etapa larga se ha aligerado, conservando su mayor lectura.
import_short_stage = Se omite la etapa { $stage }: tiene muy pocas lecturas.
import_simulated = El ensayo fue simulado.
import_still_rising = La curva { $number } aún sube donde termina, mucho antes del límite de rotura, por lo que su mayor lectura no es un pico.

## label

label_after = Después
label_afterwards = { $then ->
        [return_to_zero] volver hacia cero y descargar
        [release] retirar la carga de corte
       *[hold] mantener la carga de corte
    }
label_all_peaks_measured = todos los picos medidos
label_amendments = Correcciones y aprobación
label_apparatus = El equipo
label_apparatus_and_calibration = Equipo y calibración
label_as_received = Estado al recibirla
label_authorized_by = Autorizado por
label_auxiliary_sensors = Sensores auxiliares
label_basis = Base
label_before = Antes
label_box_offset_at_start = Desfase inicial de la caja
label_box_with_gap = { $size }, separación { $gap }
label_bulk_density = Densidad húmeda
label_calibration = Calibración
label_caption_consolidation = Asiento bajo cada carga, frente a la raíz y al logaritmo del tiempo.
label_caption_curves = Tensión de corte frente al desplazamiento.
label_caption_curves_and_vertical = Tensión de corte y desplazamiento vertical frente al desplazamiento. La dilatancia es hacia arriba.
label_caption_cycles = Los ciclos antes del corte.
label_caption_envelope = Tensión de corte frente a tensión normal, a igual escala. Los círculos son picos medidos.
label_caption_predicted = Los rombos son picos predichos, con sus intervalos del 90 %; los cuadrados son las paradas.
label_caption_sensors = Durante todo el ensayo. Los transductores, tal como se leen; la inclinación, desde el montaje.
label_caption_stress_paths = Tensión normal durante el corte, y trayectorias de tensiones a igual escala.
label_caption_time = Frente al tiempo. Tras una historia de carga, el desplazamiento vuelve a contarse desde cero.
label_caption_times = Los puntos marcan t₉₀ (izquierda) y t₅₀ (derecha).
label_caption_traverses = Las pasadas de avance, una tras otra.
label_certificate_number = { $number }, revisión { $revision }
label_certificate_title = Certificado de ensayo de corte directo
label_checked_by = Revisado por
label_client = Cliente
label_compression = Compresión
label_compression_at_peak = Compresión en el pico
label_compression_short = Compr.
label_condition = Estado
label_consolidation = Consolidación
label_consolidation_t90 = Consolidación, t₉₀
label_cv_log_time = cᵥ, log t
label_cv_root_time = cᵥ, √t
label_cycles = Ciclos
label_depth = Profundidad
label_description = Descripción
label_deviations = Desviaciones del método habitual
label_deviations_from_standard_method = Desviaciones del método normalizado
label_direct_shear = Corte directo
label_doubts = Este resultado no superó las comprobaciones
label_draft = BORRADOR, NO EMITIDO
label_drainage_needs = El drenaje requiere
label_dry_density = Densidad seca
label_dry_mass = Masa seca
label_duration = Duración
label_effect = Efecto
label_elapsed = Tiempo (h:min:s)
label_end_of_certificate = Fin del certificado.
label_envelope = Envolvente
label_failure_limit = Límite de rotura
label_faults_gaps_and_interventions = Fallos, lagunas e intervenciones
label_final_water_content = Humedad final
label_final_wet_mass = Masa húmeda final
label_first_sensor = { $role }, primer sensor
label_flooded = { $load }, inundada
label_for_normal_stresses = Para tensiones normales de { $stresses }
label_forward_travel = Recorrido de avance
label_forward_travel_summed = Recorrido de avance acumulado
label_hidden_peak = Pico registrado, oculto a la predicción
label_holds_and_histories = Mantenimientos e historias de carga
label_imported_curves = Curvas importadas
label_in_intervals = En los intervalos
label_in_steps = escalonada
label_initial_height = Altura inicial
label_initial_void_ratio = Índice de huecos inicial
label_initial_water_content = Humedad inicial
label_instrument = Instrumento
label_interval = Intervalo del 90 %
label_intervals = Intervalos del 90 %
label_issued = Emitido el
label_job = Trabajo
label_job_number = N.º de trabajo
label_joint_estimate = Estimación conjunta
label_kind = Tipo
label_laboratory_remarks = Observaciones del laboratorio
label_largest_measured_stress = Máxima tensión medida
label_largest_particle = Tamaño máximo de partícula
label_location = Ubicación
label_lower_bound = Límite inferior
label_lower_bound_of_measurement = Límite inferior de la medición (95 %)
label_lower_bound_of_peak = Límite inferior del pico (95 %)
label_maximum = Máximo
label_mean_rate_achieved = Velocidad media lograda
label_measured_curve = Curva medida
label_measured_peak = Pico medido
label_measuring_traverses = Pasadas de medida
label_method = Método
label_minimum = Mínimo
label_no_peak = Ninguna etapa dio un pico
label_no_peak_envelope = Sin envolvente de pico
label_normal_boundary = Condición de contorno normal
label_normal_stress = Tensión normal
label_normal_stress_sigma = Tensión normal σₙ
label_not_finished = sin terminar
label_not_given = no indicado
label_not_known = se desconoce
label_not_stated = no indicada
label_nothing_sheared = No se ha cortado ninguna etapa
label_of_type = tipo { $type }
label_one_normal_stress = Sin envolvente: una sola tensión normal
label_page = Página { $page } de { $pages }
label_particle_density = Densidad de las partículas
label_peak = Pico
label_peak_at = Desplazamiento en el pico
label_peak_shear_stress = Tensión de corte de pico
label_peak_strength = Resistencia de pico ({ $basis }{ $is_fixed ->
        [yes] , c' fijada en 0
       *[no] {""}
    })
label_peak_without_cohesion = Pico, con c' = 0
label_peaks_predicted = { $predicted } de { $count } picos predichos
label_planned_afterwards = Previsto después
label_planned_end = Final previsto
label_planned_normal_stress = Tensión normal prevista
label_predicted_live = Predicción en la parada
label_predicted_peak = Pico predicho, intervalo del 90 %
label_predicted_peaks = Picos predichos
label_predicted_revised = Predicción revisada
label_predicted_value = { $value } predicho
label_preparation = Preparación
label_procedure = Procedimiento
label_project = Proyecto
label_project_and_sample = Proyecto y muestra
label_rate = Velocidad
label_rate_set = Velocidad fijada
label_readings = Lecturas
label_received = Recepción
label_recorded_envelope = Picos registrados (del simulador)
label_recorded_peak = Pico registrado
label_recorded_peaks = Picos registrados
label_reference = Referencia
label_reliable = Fiable
label_remarks = Observaciones
label_report_title = Informe de ensayo de corte directo
label_residual = Residual
label_residual_shear_stress = Tensión de corte residual
label_residual_strength = Resistencia residual
label_residual_without_cohesion = Residual, con c' = 0
label_reverse_stress = Tensión inversa
label_rig = Equipo
label_role = Función
label_root_of_time = Raíz del tiempo (√min)
label_round_box = circular, Ø { $diameter }
label_run_by = Controlado por
label_sample = Muestra
label_sample_id = Id. de la muestra
label_sample_type = Tipo de muestra
label_sampled = Muestreo
label_saturation = Grado de saturación
label_sensor = Sensor
label_settlement = Asiento
label_shear_box = Caja de corte
label_shear_displacement = Desplazamiento horizontal
label_shear_stages = Etapas de corte
label_shear_stress_at_start = Tensión de corte inicial
label_shear_stress_tau = Tensión de corte τ
label_signature = Firma y fecha
label_signatures = Firmas
label_simulated = ENSAYO SIMULADO
label_soil_type = Tipo de suelo
label_source = Origen
label_specimen = Probeta
label_specimens = Probetas
label_stage = Etapa
label_stage_number = Etapa { $stage }
label_stage_unused = Etapa { $stage }: { $why ->
        [replaced] sustituida
        [left_out] excluida
       *[invalid] no válida, excluida
    }
label_started = Inicio
label_steady = Estable
label_stop_peak_displacement = Parada / desplazamiento de pico
label_stopped_at = Parada en
label_stopped_early = Parada anticipada
label_strength = Resistencia
label_submerged = Sumergida
label_swelling_on_flooding = Hinchamiento al inundar
label_t100_root_time = t₁₀₀, √t
label_test_ended = Ensayo { WORD($state) }
label_test_not_finished = Ensayo sin terminar
label_tested = Ensayo
label_tested_by = Ensayado por
label_time = Tiempo (min)
label_too_little_curve = curva insuficiente
label_uncertainty = Incertidumbre
label_uncorrected = Sin corregir
label_uncorrected_envelope = Sin corregir (máximas tensiones medidas)
label_validation = Validación del método
label_value_at = { $value } a { $stress }
label_verdict = Dictamen
label_void_ratio = Índice de huecos
label_water_content = Humedad
label_wet_mass = Masa húmeda
label_what = Qué
label_what_happened = Qué ocurrió
label_what_sensors_could_not_check = Lo que los sensores no pudieron comprobar
label_when = Cuándo (UTC)
label_who = Quién
label_why = Motivo
label_why_it_stopped = Motivo de la parada
label_with_predicted_peaks = Con los picos predichos
label_written_by = Generado por shearpilot { $version }
label_written_on = Generado por shearpilot { $version } el { WORD($day) }
label_yes_or_no = { $answer ->
        [yes] sí
       *[no] no
    }

## limit

limit_auxiliary = { $sensor } es { NUMBER($value, figures: 4) }, más allá de su límite de { $limit }
limit_auxiliary_passed = { $sensor } rebasó su límite de { $limit }
limit_drive_alarm = el accionamiento indica una alarma: { $alarm }
limit_normal_force = la fuerza normal de { NUMBER($force_n) } supera el límite de { $limit_n }
limit_normal_force_needed = la probeta requiere más fuerza normal que los { $limit_n } del equipo
limit_normal_stress_ratio = { $boundary ->
        [constant_volume] el volumen constante
       *[constant_stiffness] la rigidez constante
    } requiere más de { $limit_kpa }, que es { $ratio } veces la tensión normal de la etapa
limit_sensor_range = { $sensor }: fin del rango de medida ({ $end })
limit_shear_force = la fuerza de corte de { NUMBER($force_n) } está en el límite de { $limit_n }
limit_travel_passed = el accionamiento está fuera de sus límites de recorrido, en { NUMBER($at_mm) }
limit_travel_reached = el accionamiento está en su límite de recorrido ({ NUMBER($at_mm) })

## link

link_adapter_missing = no está conectado
link_cannot_connect = no se puede conectar: { $reason }
link_connection_lost = se perdió la conexión
link_connection_refused = conexión rechazada
link_garbled_reply = una respuesta ilegible o incompleta, { $received }
link_instrument_failed = { $instrument }: { $problem }.
link_lost = Se perdió { $instrument }: { $problem }.
link_no_answer = sin respuesta
link_two_replies = llegaron dos respuestas a una solicitud, y una puede ser la respuesta tardía de otro instrumento
link_no_reply = sin respuesta en { $timeout_s }
link_no_such_port = ese puerto no existe
link_not_connected = sin conexión
link_other_instrument = responde otro instrumento: { $found }, y no { $expected }
link_permission_denied = permiso denegado
link_port_busy = el puerto está ocupado
link_restored = { $instrument } vuelve a responder.
link_serial_number_ambiguous = { LIST($ports, join: "and") } comparten ese número de serie
link_settings_rejected = el puerto rechaza sus ajustes ({ $error })
link_unexpected_error = un error interno, { $error }

## log

log_bad_row = Se saltó la fila errónea n.º { $count }. { $problem }

## modbus

modbus_exception = { $exception ->
        [1] no tiene esa función
        [2] no tiene ese registro
        [3] no admite ese valor
        [4] ha fallado
        [6] está ocupado
        [8] tiene un error de paridad de memoria
        [10] la pasarela no tiene ruta hasta él
        [11] no responde a la pasarela
       *[other] excepción Modbus { $exception }
    }
modbus_other_unit = la unidad { $answered } respondió a una petición para la unidad { $asked }
modbus_rejected = función { $function } en la dirección { $address } rechazada: { $reason }
modbus_value_too_large = { $value } no cabe en el registro { $address }
modbus_write_not_held = { $table ->
        [coil] la bobina
       *[holding] el registro
    } { $address } contiene { NUMBER($held, figures: 10) } tras escribir { NUMBER($sent, figures: 10) }
modbus_wrong_identity = su { $name } es { NUMBER($held, figures: 10) }, y el perfil espera { NUMBER($expected, figures: 10) }

## monitor

monitor_actuator_disagrees = la célula de carga normal y su actuador difieren en { NUMBER($by_fraction) }
monitor_actuator_drifted = la célula de carga normal ha derivado { NUMBER($by_fraction) } respecto a su actuador
monitor_auxiliary_stale = { $sensor }: sin valor reciente ({ $problem ->
        [none] sin respuesta
       *[other] { $problem }
    })
monitor_clipped = la tensión de corte quedó plana en { NUMBER($stress_kpa) } desde { NUMBER($at_mm) }, como al final del rango de una célula de carga
monitor_count_leapt = la cuenta del accionamiento saltó { NUMBER($by_mm) }, por lo que pudo estar congelada
monitor_doubt = En duda: { $reason }
monitor_drive_not_sent = el accionamiento está en { NUMBER($at_mm) }, adonde no se le envió
monitor_drive_stalled = el accionamiento se ha calado en { NUMBER($at_mm, decimals: 3) }
monitor_force_jumped = { $sensor }: salto de { NUMBER($from_n, unit: "none") } a { NUMBER($to_n) }
monitor_froze = { $sensor }: la lectura se congeló un tiempo
monitor_frozen = { $sensor }: la lectura está congelada (en { $value })
monitor_frozen_at_stop = { $sensor }: la lectura pudo estar congelada en la parada
monitor_gain_changed = la ganancia de la célula de corte ha cambiado { NUMBER($by_fraction, sign: "always") }, según la flexibilidad del bastidor
monitor_gauge_disagrees = el transductor horizontal se movió { NUMBER($gauge_mm) } mientras { $kind ->
        [plain] el motor
       *[other] el accionamiento
    } avanzaba { NUMBER($drive_mm) }
monitor_gauge_jumped = { $sensor }: salto de { NUMBER($from_mm, decimals: 3, unit: "none") } a { NUMBER($to_mm, decimals: 3) }
monitor_gauge_not_following = el transductor horizontal no ha seguido al accionamiento durante { NUMBER($for_mm) }
monitor_gauge_reversed = el transductor horizontal se mueve al revés que el accionamiento
monitor_gauge_stepped = { $sensor }: escalón de { NUMBER($by_mm, decimals: 3, sign: "always") } en { NUMBER($at_mm) }, en una curva por lo demás suave
monitor_implausible = { $sensor }: la lectura no es verosímil ({ $value })
monitor_interrupted_on_slipping_soil = las lecturas se interrumpieron en este ensayo, lo que altera sus picos predichos en un suelo que desliza a saltos
monitor_load_cell_restarted = la fuerza de corte era { NUMBER($before_n) } antes de un corte de señal y { NUMBER($after_n) } después, por lo que su célula pudo reiniciarse desde cero
monitor_load_disturbed = { $seen }, durante un tiempo
monitor_motor_still_runs = la caja se ha movido { NUMBER($moved_mm, sign: "always") } con el motor supuestamente apagado
monitor_no_shear_load = la probeta no soporta carga de corte
monitor_normal_force_frozen = la fuerza normal está congelada en { $force_n } mientras cambia su consigna
monitor_normal_load_lost = se perdió la carga normal: { NUMBER($force_n) } en vez de { NUMBER($target_n) }
monitor_normal_load_too_high = la carga normal es excesiva: { NUMBER($force_n) } en vez de { NUMBER($target_n) }
monitor_part_stood_still = { $sensor } no varió mientras cambiaban los demás sensores ({ $channel })
monitor_sensor_fault = { $seen }
monitor_set_point_changed = { $seen }
monitor_set_point_stale = la consigna de la carga normal no está actualizada ({ $problem })
monitor_shear_force_frozen = la fuerza de corte está congelada en { $force_n } mientras el accionamiento se mueve
monitor_shear_force_reversed = la fuerza de corte crece en contra del accionamiento
monitor_shear_stress_stepped = la tensión de corte saltó { NUMBER($by_kpa, sign: "always") } en { NUMBER($at_mm) }{ $in_reverse ->
        [yes] {" "}durante el retorno
       *[no] {""}
    }, { $after ->
        [alone] sin que el bastidor cediera ni se recuperara
        [stayed] y se quedó ahí
        [rose] y luego subió como antes, lo que no hace una probeta rota
       *[smooth] en una curva por lo demás suave
    }
monitor_spike = Se omite un valor espurio: { $seen }, y volvió
monitor_spikes_left_out = { $sensor }: { $count ->
        [one] se omitió { $count } valor espurio
       *[other] se omitieron { $count } valores espurios
    }
monitor_stale = { $sensor }: sin valor reciente ({ $problem ->
        [none] sin respuesta
       *[other] { $problem }
    })
monitor_step = { $seen }
monitor_step_at_rest = { $seen } con el accionamiento en reposo
monitor_stood_and_jumped = { $sensor }: la lectura no varió y luego saltó, por lo que pudo estar congelada
monitor_stopped = se detuvo por esta causa: { $cause }
monitor_vertical_gauge_still = el transductor vertical no varió a lo largo de { NUMBER($over_mm) }

## motion

motion_stop_by_hand = { $reason ->
        [none] {""}
       *[other] { CLAUSE($reason) }.{" "}
    }Hubo que parar el motor a mano

## owner

owner_service_crashed = el servicio o el PC se detuvo sin aviso
owner_service_shut_down = se cerró el servicio

## plan

plan_changed = { LIST($changes, join: "; ") }
plan_key_choice = { $name } { $value ->
        [none] restablecido
        [auto] drenada
        [peak_drop] caída tras el pico
        [return_to_zero] vuelta a cero
        [constant_load] carga constante
        [constant_stiffness] rigidez constante
        [constant_volume] volumen constante
       *[other] { WORD($value) }
    }
plan_key_number = { $name } { $value }
plan_limit_raised = Subir el límite de rotura a { $limit_mm } desde la etapa { $stage }
plan_ratio_raised = Subir la relación máxima de tensión normal a { $ratio } desde la etapa { $stage }
plan_now_stops_early = la etapa { $stage } se detiene ahora antes de su pico
plan_now_to_failure = la etapa { $stage } llega ahora a la rotura
plan_particle_too_large = una { $dimension ->
        [box] caja
       *[height] altura
    } de { $size_mm } admite partículas de hasta { NUMBER($allowed_mm, figures: 3) } (1/{ $ratio } de ella), y la mayor mide { $largest_mm }
plan_rate_too_fast = { $warning }.
plan_shear_to_failure = Cortar la etapa { $stage } hasta la rotura
plan_stage_added = Añadir la etapa { $stage } a { $stress_kpa }{ $is_fresh ->
        [yes] , con una probeta nueva
       *[no] {""}
    }
plan_stage_altered = Modificar la etapa { $stage }: { $values }
plan_stage_dropped = Suprimir la etapa { $stage } a { $stress_kpa }
plan_stage_key = { $key ->
        [normal_stress_kpa] tensión normal
        [rate_mm_per_min] velocidad
        [minimum_time_to_failure_min] tiempo mínimo hasta la rotura
        [target_mobilization] movilización objetivo
        [interval_width] amplitud del intervalo
        [end_displacement_mm] parada en
        [peak_drop] caída tras el pico
        [failure_limit_mm] límite de rotura
        [return_rate_mm_per_min] velocidad de retorno
        [reverse_stress_limit] límite de tensión inversa
        [stress_rate_kpa_per_min] velocidad de carga
        [normal_stiffness_kpa_per_mm] rigidez normal
        [max_normal_stress_ratio] relación máxima de tensión normal
       *[other] { WORD($key) }
    }

## prediction

prediction_at_a_bound = estimación en un límite
prediction_brittle = puede ser frágil
prediction_doubt_brittle = el suelo puede ser frágil, y entonces el pico predicho es demasiado bajo
prediction_doubt_fallen = la tensión había bajado, por lo que pudo pasarse el pico o deslizar la caja
prediction_doubt_no_interval = el método publicado no da medida de su propio error
prediction_doubt_too_little_curve = la curva era insuficiente para una predicción firme
prediction_doubt_wide_interval = la curva deja su pico demasiado incierto
prediction_fallen = ha caído desde su máximo
prediction_levelled_off = se ha estabilizado
prediction_limit_assumed = su resistencia depende del límite de rotura, y no se indicó el tamaño de la caja
prediction_limit_reached = límite de rotura alcanzado
prediction_no_interval = sin intervalo
prediction_no_peak_expected = no se espera pico
prediction_peak_passed = pico ya superado
prediction_too_little_curve = curva insuficiente
prediction_wide_interval = intervalo amplio

## prior

prior_bases = { LIST($bases, join: " ") }
prior_built_in = la incorporada para { $soil ->
        [none] suelos corrientes
       *[other] { WORD($soil) }
    }
prior_earlier_tests = ensayos anteriores ({ WORD($relation) }: { $runs })
prior_from_plan = la del propio plan
prior_from_validation = la de la validación { $number } del laboratorio
prior_moved = { $prior }, desplazada hacia { $tests }
prior_other_jobs = ensayos anteriores de otros trabajos ({ WORD($relation) })
prior_those_tests = esos ensayos
prior_with_learned_hint = La distribución a priori fue { $prior }. Se esperaba un pico en { NUMBER($hint_mm) }, según { $tests }.
prior_with_planned_hint = La distribución a priori fue { $prior }. Se esperaba un pico en { NUMBER($hint_mm) }, según el plan.
prior_without_hint = La distribución a priori fue { $prior }. No se indicó un desplazamiento de pico esperado.

## range

range_coarse = Etapa { $stage }: { $coarseness }. Su pico puede errar en otro tanto, y en más si es predicho.
range_coarseness = { $is_noise ->
        [yes] el ruido
       *[no] la resolución
    } de la célula de corte, de { NUMBER($step_n, figures: 2) }, es el { NUMBER($of_peak_fraction) } de la fuerza de pico esperada bajo { $stress_kpa }
range_extrapolated = { $sensor }: el ensayo puede llegar a { NUMBER($needed) }, y la calibración llega a { NUMBER($highest) }. Los valores mayores se extrapolan.
range_gauge_coarse = { $sensor }: este ensayo requiere { NUMBER($needed_mm, figures: 2) } o más fino, y su resolución es de { NUMBER($step_mm, figures: 2) }.
range_normal_coarse = La célula de carga normal no aprecia menos de { NUMBER($step_n, figures: 2) }, lo que es grueso para la carga mínima de { NUMBER($force_n) }.
range_shear_likely = Etapa { $stage }: un suelo resistente requeriría { NUMBER($force_n) }, y la célula de corte mide hasta { NUMBER($high_n) }.
range_stroke_likely = El ensayo puede requerir { NUMBER($needed_mm) } { $way ->
        [horizontal_back] de recorrido hacia atrás
        [horizontal_on] de recorrido hacia delante
        [vertical_back] para la dilatancia
       *[vertical_on] para el asiento
    }, y quedan { NUMBER($room_mm) } de carrera ({ $sensor }).

## rate

rate_limit = el equipo permite como máximo { NUMBER($maximum_mm_per_min, figures: 4, round: "down") }{ $by_polling ->
        [yes] {" "}en un ensayo, dados su movimiento más largo y su intervalo entre lecturas
       *[no] {""}
    }
rate_not_achieved = la velocidad lograda fue { NUMBER($achieved_mm_per_min, figures: 3) }, y no { NUMBER($rate_mm_per_min, figures: 3, unit: "none") }
rate_too_fast = { $rate_mm_per_min } es demasiado rápido para un ensayo drenado; el máximo es { NUMBER($drained_mm_per_min, figures: 3) }

## record

record_after = tras { NUMBER($from_s) } de ensayo (etapa { $stage })
record_at_any_time = durante todo el ensayo
record_between = entre { NUMBER($from_s) } (etapa { $stage }) y { NUMBER($to_s) } de ensayo
record_closed = { $path }: el registro está cerrado.
record_copy_used = { $path }: parte del registro está dañada, pero una segunda copia de esa parte está íntegra.
record_disk_full = { $path }: el disco está lleno.
record_disk_nearly_full = el disco está casi lleno
record_disk_not_answering = { $path }: el disco no responde.
record_document_lost = no se puede leer { $name ->
        [none] un documento
       *[other] su documento { QUOTE($name) }
    }
record_document_missing = le falta: { $name }
record_documents_damaged = El registro está dañado: no se pueden leer sus resultados guardados, su progreso o el texto de su archivo de datos.
record_earlier_text = { LIST($parts, join: "") }
record_more_readings_damaged = El registro está dañado en más lugares, { $when }. Lecturas omitidas allí: { $count }.
record_moved = se ha movido o borrado
record_not_written = { $path }: no se puede escribir ({ $cause }).
record_put_back = { $problem } Todo el ensayo se ha vuelto a guardar allí.
record_readings_damaged = El registro está dañado: { $count ->
        [one] la lectura { $first }, tomada { $when }, no se puede leer y se omite.
       *[other] las lecturas { $first } a { $last }, tomadas { $when }, no se pueden leer y se omiten.
    }
record_rows_damaged = El registro está dañado: no se pueden leer { $count } de sus { $table ->
        [outcomes] resultados de etapas y escalones de carga
        [estimates] predicciones
        [commands] órdenes
       *[other] sucesos
    }.
record_rows_lost = { $problem } Ningún otro disco admitió sus últimas { $count } filas, que se han perdido.
record_rows_rescued = { $problem } Lo que no se escribió está a salvo en { $rescue } y se lee como parte del ensayo. Se une al archivo del ensayo cuando este vuelva a poder escribirse.
record_rows_rescued_for_now = { $problem } Lo que no se escribió está en { $rescue }, una carpeta temporal que un reinicio puede vaciar.
record_sensors_not_compared = se ejecutó con una versión que no contrastaba sus sensores entre sí
record_stage_number = { $stage }

## relay

relay_did_not_switch = su relé sigue { $is_on ->
        [yes] conectado
       *[no] desconectado
    }
relay_direction_changed = su relé de sentido cambió durante la marcha
relay_forwards_only = este motor solo avanza
relay_no_gauge_yet = el transductor horizontal aún no ha dado valor
relay_none = no tiene relés
relay_stuck_on = su relé está conectado aunque se desconectó

## report

report_calibration_unknown = Otra máquina registró las curvas, y aquí se desconoce su calibración.
report_corrections = Correcciones: { COUNT($corrections) ->
        [0] ninguna. Ambas tensiones se refieren al área inicial.
       *[other] { LIST($corrections, join: " ") }
    }
report_cv_planned_height = { report_stages }: cᵥ corresponde a la altura prevista de { NUMBER($height_mm) }.
report_displacement_origin = Los desplazamientos de cada etapa se cuentan desde su propio inicio.
report_drainage_factor = { $factor }·{ $time }
report_drainage_minimum = { LIST($times_min, join: "or") }
report_drainage_rule = Drenaje: la rotura debe tardar el mayor de estos tiempos: { COUNT($times) ->
        [0] no se fijó ninguno
       *[other] { $times }
    }.
report_drainage_unchecked = { report_stages }: no se conocía tal tiempo, por lo que no se comprobó el drenaje.
report_end_displacement = en { NUMBER($at_mm) }
report_end_failure_limit = en el límite de rotura
report_end_interval = cuando el intervalo del pico predicho tenga una amplitud del { $width_fraction }
report_end_mobilization = { $target_fraction } del desplazamiento de pico predicho
report_end_peak_drop = una caída del { $drop_fraction } desde el pico
report_ended_early = { $ending }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }. Los resultados son los de las etapas terminadas.
report_failure_criterion = { report_stages }, criterio de rotura: { CLAUSE($criterion) }.
report_file_digest = { $name }, SHA-256 del archivo: { $digest }
report_finding = Etapa { $stage }: { CLAUSE($finding) }.
report_flooded = Antes de la etapa { $stage }, la caja se inundó bajo { NUMBER($normal_stress_kpa) }.
report_flooding_change = La probeta { $swelled ->
        [yes] se hinchó
       *[no] asentó
    } { NUMBER($change_mm, decimals: 3) }{ $change_fraction ->
        [none] {""}
       *[other] , el { NUMBER($change_fraction, decimals: 2) } de su altura inicial
    }.
report_initial_area = Las tensiones se refieren al área inicial.
report_intervals = Los intervalos cubren la dispersión de las probetas en torno a la recta{ $predicted ->
        [yes] , la incertidumbre de cada pico predicho
       *[no] {""}
    } y un margen para el equipo.
report_issued_despite_doubt = Se emitió por este motivo: { $reason }
report_live_and_revised = La primera predicción es la de la parada. La revisada usa además lo que se cortó hasta la rotura. La estimación conjunta pondera todas las etapas y es la que entra en la envolvente.
report_load = { $flooded ->
        [yes] inundación bajo { NUMBER($normal_stress_kpa) }
       *[no] { NUMBER($normal_stress_kpa) }
    }
report_load_note = A { $loads }: { CLAUSE($note) }.
report_more_events = Hay { $count } más en la exportación JSON.
report_no_deviation = No se detectó ninguna.
report_no_dry_mass = No se indicó la masa seca, por lo que no hay humedad ni densidad seca.
report_no_envelope = No hay envolvente de pico. { $reason }
report_no_events = No se registró ningún fallo, laguna, aviso ni orden del operador.
report_no_standard_checked = El programa no comprueba el ensayo frente a ninguna norma: corresponde al laboratorio confirmarlo.
report_paused = pausada por el operador{ $for_min ->
        [none] {""}
       *[other] {" "}{ NUMBER($for_min, figures: 3) }
    }{ $is_shearing ->
        [yes] {" "}durante el corte
       *[no] , fuera del corte
    }
report_predicted = { report_stages }: el pico es predicho, no medido.
report_prediction_method = Estas etapas se detuvieron antes de la rotura, y sus picos se predijeron a partir de la curva ascendente (método: { WORD(LIST($methods, join: "and")) }). Los intervalos son la estimación que el método hace de su propio error.
report_rate_changed = la velocidad cambió durante el corte: { $steps }
report_rate_set = el operador fijó la velocidad en { $rate_mm_per_min }
report_rate_step = { NUMBER($rate_mm_per_min) } desde { NUMBER($from_mm) }
report_rate_steps = Etapa { $stage }, velocidad: { $steps }.
report_readings_digest = { WORD($source) }, SHA-256 de las lecturas: { $digest }
report_replaces = Sustituye al certificado { $title }. { $correction }
report_scope = { $has_address ->
        [yes] Ensayado en la dirección indicada, salvo nota en contra.{" "}
       *[no] {""}
    }Los resultados se refieren solo a los ítems ensayados.
report_shear_plane = El plano de corte se formó bajo { NUMBER($normal_stress_kpa) } con { $reversals } inversiones rápidas a { NUMBER($rate_mm_per_min) }, { $steady ->
        [yes] hasta que la resistencia fue estable
       *[no] y la resistencia aún no era estable
    }.
report_source = { WORD($source) } ({ COUNT($stages) ->
        [one] etapa
       *[other] etapas
    } { LIST($stages, join: "and") }):
report_stages = { COUNT($stages) ->
        [one] Etapa
       *[other] Etapas
    } { LIST($stages, join: "and") }
report_stop_reason = La etapa { $reason }
report_times_of_earlier_load = { report_stages }: no se pudo analizar la consolidación, por lo que los tiempos son los de la última carga analizable de la probeta.

## residual

residual_not_steady = a { $normal_kpa }, sin resistencia estable tras { $count } pasadas
residual_too_fast = su pasada a { $rate_mm_per_min } fue demasiado rápida para drenar; el máximo es { NUMBER($drained_mm_per_min, figures: 3) }

## result

result_changing_load = Se predijeron picos mientras cambiaba la tensión normal, lo que el método no contempla. La envolvente sin corregir solo contiene tensiones medidas.
result_constant_stiffness = corte a rigidez normal constante
result_constant_volume = corte a volumen constante
result_creep_holds = plan con fases de fluencia
result_criterion_failure_limit = Máxima tensión de corte medida hasta el límite de rotura
result_criterion_invalid = Ninguno: la etapa no es válida
result_criterion_largest = Máxima tensión de corte medida
result_criterion_left_out = Ninguno: la etapa está excluida
result_criterion_no_peak = Máxima tensión de corte medida, sin pico
result_criterion_picked = Tensión de corte a un desplazamiento elegido de { NUMBER($at_mm) }
result_criterion_predicted = Pico PREDICHO, no medido: la etapa se detuvo antes de la rotura
result_criterion_too_little_curve = Ninguno: parada antes de la rotura, con curva insuficiente para predecir un pico
result_cycled = con ciclos antes del corte
result_deviation = { COUNT($stages) ->
        [one] Etapa
       *[other] Etapas
    } { LIST($stages, join: "and") }: { CLAUSE($departure) }.
result_ended_by_operator = fin por orden del operador
result_files_unchecked = { LIST($files, join: "and") } se registraron con otra máquina, por lo que sus sensores no se comprobaron aquí.
result_found_stopped_early = { COUNT($curves) ->
        [one] La curva { LIST($curves, join: "and") } termina
       *[other] Las curvas { LIST($curves, join: "and") } terminan
    } mucho antes del límite de rotura, aún en ascenso o sin pico claro, lo que se toma como parada anticipada.
result_gaps = las lecturas tienen lagunas
result_history = con una historia de carga antes del corte
result_last_doubt = { SENTENCE($doubt) }
result_multistage = Ensayo multietapa: una probeta se cortó a más de una tensión normal. El método habitual usa una probeta nueva para cada una, y la norma ISO 17892-10 no cubre los ensayos por etapas.
result_no_peak = sin pico: la tensión aún subía al final de la curva
result_normal_stress_unknown = la tensión normal aún cambiaba, por lo que su valor en la parada sustituye al del pico
result_not_completed = El ensayo no se completó ({ WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }).
result_peak_uncertain = { COUNT($stages) ->
        [one] Etapa
       *[other] Etapas
    } { LIST($stages, join: "and") }: el pico predicho es incierto{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
result_plan_changed = El plan se cambió durante { $source ->
        [none] el ensayo
       *[other] { WORD($source) }, que cuenta sus etapas desde 1
    }. { SENTENCE($change) }
result_predicted_under_changing_load = su pico se predijo mientras cambiaba la tensión normal
result_prediction_limit = Los picos se predijeron para un límite de rotura de { NUMBER($limit_mm) }{ $knows_the_box ->
        [yes] .
       *[no] , pues no se indicó el tamaño de la caja.
    }
result_prediction_unsupported = ninguna etapa que superase sus comprobaciones se cortó hasta la rotura para respaldar su predicción
result_recording_ended = En la etapa { $stage } se acabó el registro.
result_relaxation_holds = plan con fases de relajación
result_residual_above_peak = supera la resistencia de pico, por lo que una de las dos es errónea
result_residual_not_steady = La resistencia a { NUMBER($normal_kpa, figures: 4) } aún no era estable tras { $traverses } pasadas, por lo que la residual puede ser menor.
result_resumed = interrupción y posterior reanudación
result_shear_load_held = se mantuvo la carga de corte al aplicar la siguiente carga normal
result_sheared_in_reverse = el retorno la cortó en sentido inverso, hasta { NUMBER($reverse_kpa) }
result_simulated = ENSAYO SIMULADO. No se cortó ninguna probeta en un equipo real, y estos resultados no sirven para el diseño.
result_source_unchecked = { WORD($source) } se registró con { $is_run ->
        [yes] una versión anterior
       *[no] otra máquina
    }, por lo que sus sensores no se comprobaron aquí.
result_stage_invalid = La etapa { $stage } no es válida y no entra en ninguna envolvente.
result_stage_unfinished = La etapa { $stage } no se terminó y no entra en ninguna envolvente.
result_stage_without_peak = La etapa { $stage } tiene curva insuficiente para predecir un pico y no entra en ninguna envolvente.
result_still_rising = { COUNT($stages) ->
        [one] Etapa
       *[other] Etapas
    } { LIST($stages, join: "and") }: aún en ascenso al final, por lo que la mayor lectura puede ser demasiado baja.
result_stopped_early = parada antes de la rotura. El pico es predicho, no medido
result_stress_control = corte con control de tensión

## resume

resume_box_moved = la caja se ha movido { NUMBER($moved_mm, sign: "always") }, más allá de su última orden registrada
resume_box_ran_on = la caja se ha movido { NUMBER($moved_mm, sign: "always") } desde la última lectura, según su transductor
resume_count_lost = el accionamiento perdió su cuenta, pero el transductor indica que la caja no se ha movido
resume_count_reset = se dio un nuevo cero al accionamiento, sin transductor que mostrara que la caja no se había movido
resume_drive_moved = el accionamiento se ha movido { NUMBER($moved_mm, sign: "always") }, más allá de su última orden registrada
resume_drive_trusted = el accionamiento se ha movido { NUMBER($moved_mm, sign: "always") }, más allá de su última orden registrada, y el operador reanudó desde ahí
resume_force_zeroed = { $sensor }: nuevo cero ({ NUMBER($by_n, decimals: 1, sign: "always") })
resume_gauge_moved = la caja se ha movido { NUMBER($moved_mm, sign: "always") } según su transductor, más allá de su última orden registrada
resume_gauge_not_following = el transductor horizontal sigue sin moverse, aunque el accionamiento ha avanzado { NUMBER($for_mm) }
resume_gauge_zeroed = { $sensor }: nuevo cero ({ NUMBER($by_mm, decimals: 3, sign: "always") })
resume_height_changed = la altura de la probeta ha cambiado { NUMBER($by_mm, sign: "always") } según su transductor
resume_load_lost = el equipo ha perdido su carga normal: { NUMBER($force_n) } en vez de { NUMBER($target_n) }
resume_load_too_high = la carga normal es { NUMBER($force_n) } en vez de { NUMBER($target_n) }
resume_refused = no se puede reanudar: { $reason }. No se movió nada. Todo lo registrado está a salvo, y el informe da las etapas terminadas.
resume_run_on_accepted = la caja se ha movido { NUMBER($moved_mm, sign: "always") } desde la última lectura, según su transductor, y el ensayo se reanudó desde ahí
resume_sensor_changed = { $seen }
resume_sensor_trusted = { $seen }, y el operador reanudó sin cambiarlo
resume_set_point_lost = el equipo ha perdido su carga normal: está fijada en { NUMBER($held_n) } en vez de { NUMBER($target_n) }
resume_zero_assumed = { $note }, suponiendo que el valor no había cambiado realmente

## rig

rig_has_dead_weights = este equipo se carga con pesas
rig_load_beyond_limits = { $force_n } excede los límites del equipo
rig_load_failed = No se aplicó la carga normal: { $problem }.
rig_not_ready = El equipo { $rig } no está listo. { LIST($failures, join: " ") }
rig_set_point_changed = la consigna de la carga normal es { NUMBER($held_n, decimals: 0) }, y no los { NUMBER($sent_n, decimals: 0) } enviados
rig_simulator_not_ready = El equipo { $rig } no está listo. { LIST($failures, join: " ") }

## run

run_command = { $command } (origen: { $source })
run_command_failed = una orden falló de forma inesperada: { $error }
run_disk_silent = el disco no responde
run_gap_of_unknown_length = Sin lecturas durante un tiempo desconocido, pues cambió el reloj del PC
run_no_results = Sin resultados: { $error }
run_not_started = El ensayo no se inició: { CLAUSE($reason) }.
run_program_shut_down = se cerró el programa
run_resumed = Reanudado en la etapa { $stage }
run_rig_not_ready = El equipo { $rig } no está listo: { $sensor } no da valor ({ $cause ->
        [none] sin respuesta
       *[other] { $cause }
    }).
run_simulator = el simulador
run_stopped_before_start = detenido antes de empezar (origen: { $source })
run_trouble = { CLAUSE($cause) }
run_unexpected_error = error inesperado { $kind }: { $error }

## sensor

sensor_channel = { $channel ->
        [shear_force_n] fuerza de corte
        [normal_force_n] fuerza normal
        [horizontal_mm] transductor horizontal
        [vertical_mm] transductor vertical
       *[drive_position_mm] posición del accionamiento
    }
sensor_implausible = { $sensor }: { $value } no es verosímil
sensor_out_of_range = { $raw } está fuera de su rango
sensor_problem = { $instrument }: { $problem }
sensor_role = { $role ->
        [shear_drive] el accionamiento
        [shear_force] la célula de corte
        [normal_force] la célula de carga normal
        [normal_load] la carga normal
        [horizontal_gauge] el transductor horizontal
        [vertical_gauge] el transductor vertical
       *[other] { $role }
    }
sensor_tilt_unknown = un transductor vertical no da valor

## service

service_unexpected_error = Ocurrió un error inesperado. Los detalles están en el registro.

## settlement

settlement_no_primary = No se aprecia consolidación primaria: acabó en cerca de un minuto, como en una arena, o fue demasiado pequeña para medirla, o las lecturas terminan antes de su 90 %.
settlement_too_few_readings = Hay muy pocas lecturas de asiento para mostrar la consolidación primaria.

## source

source_demo = la demostración
source_http = { $name ->
        [none] el operador
       *[other] { $name }
    }
source_mqtt = el operador
source_python = Python
source_signed_out = { $name }
source_terminal = el terminal

## specimen

specimen_no_voids = La densidad seca no es menor que la de las partículas.
specimen_oversaturated = El grado de saturación es del { NUMBER($saturation_percent, decimals: 0) }.
specimen_wet_below_dry = Una masa húmeda es menor que la masa seca.

## stage

stage_casts_doubt = La etapa { $stage } hace dudoso lo que sigue: { LIST($reasons, join: "; ") }. Su propio pico ha superado las comprobaciones hasta ahora.
stage_creep_hold_began = Se mantienen { NUMBER($stress_kpa) } durante { $duration_min }
stage_fall_before_stop = la tensión de corte cayó justo antes de la parada, y la predicción se basa en ese tramo
stage_gap_before_stop = las lecturas se interrumpieron justo antes de la parada, y la predicción se basa en ese tramo
stage_harm_at_peak = la etapa { $stage } probablemente llevó la probeta a su pico
stage_harm_on_return = el retorno tras la etapa { $stage } se acercó a la resistencia de la probeta
stage_harm_past_peak = la etapa { $stage } cortó la probeta más allá de su pico
stage_hold_ended = La fase de { $keep ->
        [displacement] relajación
       *[stress] fluencia
    } terminó en { NUMBER($at_mm, decimals: 3) } y { NUMBER($stress_kpa) }
stage_holds_missed = terminó con { $count } de sus mantenimientos sin hacer
stage_interval_not_reached = se detuvo cerca de su pico antes de que el intervalo tuviera una amplitud del { NUMBER($width_fraction) }
stage_loaded_earlier = soportó { NUMBER($stress_kpa) } antes del corte, por lo que su pico pudo superarse entonces
stage_no_clear_peak = { $stop_reason ->
        [recording_ended] el registro
       *[travel_limit] el recorrido del accionamiento
    } terminó sin un pico claro, por lo que la resistencia puede ser mayor
stage_normal_stress_off = la tensión normal durante el corte fue de { $varied ->
        [yes] { NUMBER($minimum_kpa, unit: "none") } a { NUMBER($maximum_kpa) }
       *[no] { NUMBER($maximum_kpa) }
    }, y no los { $planned_kpa } previstos
stage_overconsolidated = la probeta ya ha soportado { $stress_kpa }, por lo que está sobreconsolidada
stage_past_peak = cortada más allá de su pico, lo que puede debilitar las etapas posteriores
stage_peak_too_low = el pico es solo { NUMBER($ratio, decimals: 2) } de la tensión normal, menos que en casi cualquier suelo
stage_prediction_overdue = la predicción se retrasa
stage_prediction_unreliable = su predicción no es fiable: { $doubt }
stage_relaxation_hold_began = Se mantienen { NUMBER($at_mm, decimals: 3) }, desde { NUMBER($stress_kpa) }, durante { $duration_min }
stage_too_little_curve = su curva es insuficiente para predecir un pico
stage_undrained = puede no haber sido drenada: la rotura { $basis ->
        [predicted] habría tardado
       *[measured] tardó
    } { NUMBER($took_min, figures: 2) }, y el drenaje requiere { NUMBER($needed_min, figures: 2) }
stage_verdict = Etapa { $stage }, resultado { WORD($verdict) }: { LIST($reasons, join: "; ") }.
stage_warning = etapa { $stage }: { $warning }
stage_weakened = { $harm }, lo que pudo debilitarla
stage_weakens_later = { $harm }, lo que puede debilitarla en las etapas posteriores

## station

station_test_interrupted = El ensayo está interrumpido: { $reason }
station_unload = Descargar (origen: { $source })

## step

step_failed_in_cycles = la probeta rompió durante los ciclos, por lo que su resistencia ya no es la de pico
step_failed_in_history = la probeta rompió durante su historia de carga, por lo que su resistencia ya no es la de pico
step_history_late = la historia de carga tardó { NUMBER($late_min, decimals: 1) } más que su tabla
step_no_travel_to_release = la carga de corte no se retiró tras la etapa { $stage }: quedan { NUMBER($stress_kpa) }. El accionamiento está al final de su recorrido
step_normal_load_stuck = la carga normal no se retiró: quedan { NUMBER($force_n) }
step_preload = la tensión de corte marca { NUMBER($stress_kpa) } antes del corte
step_return_ended = El retorno termina a { NUMBER($short_mm) } del cero: la tensión de corte inversa es { NUMBER($reverse_kpa) }
step_shear_load_stuck = la carga de corte no se retiró tras la etapa { $stage }: quedan { NUMBER($stress_kpa) }
step_vertical_gauge_stuck = el transductor vertical no se movió al cambiar la carga normal un { NUMBER($by_fraction) }, por lo que no puede gobernar esa carga

## stop

stop_reason_failure_limit = alcanzó el límite de rotura
stop_reason_fixed_displacement = alcanzó el desplazamiento previsto
stop_reason_narrow_interval = alcanzó el intervalo pedido
stop_reason_operator = fue terminada por el operador
stop_reason_peak_passed = pasó su pico
stop_reason_recording_ended = llegó al final del registro
stop_reason_target_mobilization = alcanzó la movilización objetivo
stop_reason_travel_limit = llegó al final del recorrido del accionamiento

## switch

switch_name = { $switch ->
        [emergency_stop] el pulsador de emergencia
        [forward_limit] el fin de carrera delantero
       *[backward_limit] el fin de carrera trasero
    }
switch_pressed = { $switch } está accionado
switch_unreadable = no se puede leer { $switch } ({ $problem })

## system

system_asked_to_close = una petición de cierre
system_console_closed = el cierre de la consola
system_interrupted = Interrumpido.
system_log_off = un cierre de sesión
system_shutdown = un apagado
system_signal = { $name }
system_task_failed = Ocurrió un error inesperado ({ $task }). El resto del trabajo continúa.

## table

table_at = { $file }, { $place }
table_box = { NUMBER($length_mm, figures: 4, unit: "none") } x { NUMBER($width_mm, figures: 4) } rectangular
table_box_given = Caja: { $box }, según lo indicado.
table_box_not_stated = el archivo no indica el tamaño de la caja con su unidad
table_box_of_one_size = { NUMBER($size_mm, figures: 4) } { $shape ->
        [circular] circular
       *[square] cuadrada
    }
table_box_other_shape = la caja del archivo no tiene la forma indicada
table_box_out_of_range = el tamaño de la caja en el archivo no está claro, o no está entre { NUMBER($minimum_mm, figures: 4, unit: "none") } y { $maximum_mm }
table_box_shape_unknown = el archivo da un tamaño, pero no si es un lado o un diámetro
table_box_sizes_disagree = los tamaños de la caja en el archivo no concuerdan
table_box_stated = Caja: { $box }, según el archivo.{ $is_shape_assumed ->
        [yes] {" "}Solo se indica su área, por lo que la forma es supuesta.
       *[no] {""}
    }
table_decimal_comma = Los números llevan coma decimal.
table_footer = Se omite el pie, { $place }.
table_incomplete_reading = Se omite la última lectura, en { $place }: está incompleta.
table_missing_readings = Se excluye: { NUMBER($count, grouping: "yes") } { $count ->
        [one] lectura
       *[other] lecturas
    } sin valor en { LIST($columns, join: "or") }, en { $places }.
table_missing_values = { NUMBER($count, grouping: "yes") } { $count ->
        [one] lectura
       *[other] lecturas
    } de { $column } sin valor, en { $places }. Se usa el valor anterior.
table_not_shearing = Se omite { QUOTE($label) }, { $place }: no es corte.
table_numbers = { $more ->
        [0] { LIST($numbers, join: "and") }
       *[other] { $numbers } y { NUMBER($more, grouping: "yes") } más
    }
table_other_headings = Se omite la tabla con otros encabezados de { $place }.
table_place = { $sheet ->
        [none] {""}
       *[other] hoja { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] línea { $line },{" "}
    }{ $counts ->
        [row] fila
        [column] columna
        [stage] etapa
        [value] valor
       *[line] línea
    } { $number }
table_places = { $sheet ->
        [none] {""}
       *[other] hoja { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] línea { $line },{" "}
    }{ $counts ->
        [row] filas
        [column] columnas
        [stage] etapas
        [value] valores
       *[line] líneas
    } { $numbers }
table_range = { $first } a { $last }
table_remark = Se omite la observación { QUOTE($text) } de { $place }.
table_sheet = { $file }, hoja { QUOTE($sheet) }
table_short = Se omite la tabla corta de { $place }.
table_slow_channel = Una celda vacía de { $column } toma el valor anterior.
table_stress_from_name = La tensión normal se toma de un nombre, en { $place }.
table_stress_in_doubt = Se omite la tensión o carga normal de { $place }: hay duda sobre su unidad, su signo decimal o la caja.
table_stress_stated = Tensión normal: { NUMBER($stress_kpa, figures: 5) }, de { $place } en { $unit }.
table_stresses_unmatched = El archivo indica { $stresses } tensiones normales para { $curves } curvas, por lo que no se toma ninguna.
table_text_found = Texto en { $encoding }, separado por { $name ->
        [tab] tabuladores
        [semicolon] puntos y coma
        [bar] barras
        [comma] comas
        [space] espacios
       *[other] { QUOTE($separator) }
    }.

## test

test_emergency_stop = parada de emergencia
test_gap = Sin lecturas durante { NUMBER($gap_s) }
test_state = El ensayo está { WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { $reason }
    }
test_suspended_too_long = { $reason }, desde hace { NUMBER($for_s) }

## text

text = { $text }
text_at = { $place }: { $message }
text_sentence = { SENTENCE($message) }

## tic

tic_acceleration_not_held = no conserva la aceleración enviada
tic_error = { $bit ->
        [1] un fallo de su controlador de motor
        [2] una tensión de alimentación demasiado baja
        [3] un interruptor de corte pulsado
        [4] una entrada no válida
       *[8] la línea ERR activa
    }
tic_had_error = tuvo { $error } y pudo perder pasos
tic_has_error = tiene { $error }
tic_invalid_state = envió el estado { $state }, que ningún Tic tiene
tic_move_not_held = no conserva el movimiento enviado
tic_not_recognised = no responde como un Tic
tic_stopped_abruptly = se detuvo bruscamente y pudo perder pasos
tic_switched_off = su motor se apagó y pudo deslizar
tic_time_out_too_short = su tiempo límite de órdenes es { $timeout }
tic_wrong_control_mode = ignoraría una parada
tic_wrong_error_response = iría a una posición fija si fallara el PC
tic_wrong_step_mode = su modo de paso no es el 1/{ $microsteps } del perfil

## uncertainty

uncertainty_allowance = Supuesto. La tabla siguiente muestra lo que se conoce
uncertainty_apparatus = Los términos conocidos del equipo suman { NUMBER($known_fraction, decimals: 2) }, { $is_covered ->
        [yes] lo que está dentro del margen.
       *[no] más que el margen, por lo que los intervalos son demasiado estrechos.
    }{ $unknown_count ->
        [0] {""}
        [one] {" "}Un término se desconoce.
       *[other] {" "}{ $unknown_count } términos se desconocen.
    }
uncertainty_area = { $tolerance_mm ->
        [none] No se indica el tamaño de la caja
       *[other] Su tamaño se supone exacto en { $tolerance_mm }. Un error escala ambas tensiones, por lo que solo altera c'
    }
uncertainty_budget = Cada efecto es cuánto puede esa fuente sobrestimar la resistencia, en el extremo de un intervalo del 90 %. Se da en la media de las tensiones normales ensayadas, { NUMBER($normal_kpa) }, donde la resistencia es { NUMBER($strength_kpa) }. Los efectos son mayores hacia la menor tensión normal.
uncertainty_calibration = { $error_n ->
        [none] No consta ninguna calibración con su error máximo
       *[other] El error máximo de la calibración es { NUMBER($error_n, figures: 2) }, sin el de su patrón
    }
uncertainty_intervals = Los intervalos del 90 % son { $cohesion_low_kpa ->
        [none] {""}
       *[other] { NUMBER($cohesion_low_kpa, unit: "none") } a { NUMBER($cohesion_high_kpa) } para c', y{" "}
    }{ NUMBER($low_deg, unit: "none") } a { NUMBER($high_deg) } para φ'.
uncertainty_lower_bound = Límite inferior: c' = { NUMBER($cohesion_kpa) }, φ' = { NUMBER($friction_angle_deg) }.
uncertainty_lower_bound_meaning = La resistencia supera el límite inferior con una probabilidad del 95 %, para tensiones normales de { NUMBER($low_kpa, unit: "none") } a { NUMBER($high_kpa) }. Es un límite inferior de esta medición, no el valor característico de una norma de diseño.
uncertainty_no_budget = El método publicado no da medida de su propio error, por lo que este resultado no tiene intervalos, límite inferior ni balance de incertidumbre.
uncertainty_normal_load = { $is_measured ->
        [yes] La envolvente usa la carga medida, por lo que solo quedan los errores de la célula de carga
       *[no] No se midió aquí, y se toma la indicada
    }
uncertainty_not_covered = El balance no cubre el muestreo, la preparación de la probeta, la variabilidad del terreno ni el daño que una etapa cause a la siguiente.
uncertainty_prediction = { COUNT($stages) ->
        [0] Todos los picos se midieron
        [one] El intervalo del pico predicho de la etapa { LIST($stages) }
       *[other] Los intervalos de los picos predichos de las etapas { LIST($stages, join: "and") }, que comparten en parte sus errores
    }
uncertainty_prediction_replaced = su pico predicho se sustituye por el pico medido de la etapa { $stage }
uncertainty_remedy = Una probeta más, cortada hasta la rotura a { NUMBER($normal_kpa, figures: 4) }, { $replaced_stage ->
        [none] {""}
       *[other] sustituiría la predicción de la etapa { $replaced_stage } y{" "}
    }daría φ' con unos ±{ NUMBER($within_deg) }. { $is_enough ->
        [yes] Eso debería despejar la duda, si su pico concuerda con los demás.
       *[no] Quedaría alguna duda.
    }
uncertainty_resolution = { $step_n ->
        [none] No consta su paso mínimo
       *[other] Su paso mínimo es { NUMBER($step_n, figures: 2) }
    }
uncertainty_scatter = La dispersión de 211 muestras comerciales en torno a sus propias rectas, actualizada con { $count ->
        [one] este pico
       *[other] estos { $count } picos
    }
uncertainty_together = La raíz de la suma de sus cuadrados
uncertainty_zero = { $drift_n ->
        [none] No se comprobó tras cada etapa
       *[other] Las comprobaciones sin carga lo hallaron dentro de { NUMBER($drift_n, decimals: 1) }
    }

## upload

upload_failure_limit = { $name }: el límite de rotura es { $limit_mm }.

## validation

validation_no_box_stated = sus ensayos no indican el tamaño de la caja
validation_not_used = { COUNT($stages) ->
        [one] El pico de la etapa { LIST($stages, join: "and") } no se predijo
       *[other] Los picos de las etapas { LIST($stages, join: "and") } no se predijeron
    } bajo ninguna de las validaciones del laboratorio.
validation_outside = Este ensayo queda fuera del alcance de la validación { $number }: { LIST($differences, join: "; ") }.
validation_outside_angle = cubre φ' de { $low_deg } a { $high_deg }
validation_outside_box = cubre cajas de { $is_one ->
        [yes] { $high_mm }
       *[no] { $low_mm } a { $high_mm }
    }
validation_outside_hint = a sus ensayos no se les dio un desplazamiento de pico esperado
validation_outside_procedure = { COUNT($stages) ->
        [one] la etapa { LIST($stages, join: "and") } se cortó o detuvo
       *[other] las etapas { LIST($stages, join: "and") } se cortaron o detuvieron
    } de otro modo
validation_outside_soil = { $soil ->
        [none] no se indica el tipo de suelo de este ensayo
       *[other] ninguno de sus suelos consta como { WORD($soil) }
    }
validation_outside_stress = cubre tensiones normales de { NUMBER($low_kpa, unit: "none") } a { NUMBER($high_kpa) }
validation_outside_target = el operador cambió el objetivo de la parada
validation_outside_version = es de shearpilot { $validated }, y este ensayo se hizo con { $used }
validation_since_withdrawn = La validación { $number } se retiró el { WORD($day) }.
validation_used = { COUNT($stages) ->
        [one] El pico de la etapa { LIST($stages, join: "and") } se predijo
       *[other] Los picos de las etapas { LIST($stages, join: "and") } se predijeron
    } bajo la validación { $number } del laboratorio, aprobada por { $who } el { WORD($day) }.

## verdict

verdict_all_left_out = Todas las etapas están excluidas.
verdict_angle_uncertain = La envolvente es demasiado incierta: el intervalo del 90 % de φ' es de { NUMBER($low_deg, unit: "none") } a { NUMBER($high_deg) }.
verdict_calibration_unchecked = Las calibraciones se dan por buenas: una célula de carga errónea antes de cargarse, o un transductor con la escala errónea desde su cero, puede no detectarse.
verdict_ended_early = El ensayo está { WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_gain_unchecked = Nada midió la fuerza de corte por segunda vez, por lo que un cambio lento de la ganancia de su célula puede no detectarse.
verdict_impossible_density = { COUNT($stages) ->
        [one] Etapa
       *[other] Etapas
    } { LIST($stages, join: "and") }: ningún suelo tiene una densidad húmeda de { NUMBER($density_mg_m3) }.
verdict_impossible_envelope = Los picos dan una envolvente que ningún suelo tiene, por lo que al menos uno es erróneo.
verdict_no_horizontal_gauge = No hay transductor horizontal, por lo que un deslizamiento o error de cuenta del accionamiento puede no detectarse.
verdict_no_normal_load_cell = No se midió la carga normal, por lo que una carga perdida o errónea puede no detectarse.
verdict_no_vertical_gauge = No hay transductor vertical, por lo que no se siguieron la consolidación ni el cambio de volumen.
verdict_none_measured = Ninguna etapa se cortó hasta la rotura, por lo que ningún pico medido respalda los predichos.
verdict_not_finished = El ensayo no ha terminado{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_peaks_scattered = Los picos quedan lejos de una recta.
verdict_residual_doubtful = La resistencia residual a { NUMBER($normal_kpa, figures: 4) } es dudosa: { LIST($reasons, join: "; ") }.
verdict_residual_not_steady = aún no era estable
verdict_run_by_hand = El motor se manejó a mano, por lo que nada contrastó con él el recorrido del transductor horizontal.
verdict_stage_doubtful = La etapa { $stage } es dudosa: { LIST($reasons, join: "; ") }.
verdict_stage_invalid = La etapa { $stage } no es válida y se excluye de la envolvente: { LIST($reasons, join: "; ") }.
verdict_stage_unchecked = { COUNT($stages) ->
        [one] La etapa { LIST($stages, join: "and") } se ejecutó
       *[other] Las etapas { LIST($stages, join: "and") } se ejecutaron
    } con una versión que no contrastaba sus sensores entre sí.
verdict_strength_uncertain = La envolvente es demasiado incierta: a { NUMBER($normal_kpa) }, el intervalo del 90 % de la resistencia es de { NUMBER($low_kpa, unit: "none") } a { NUMBER($high_kpa) }.
verdict_stress_ratio_rises = Las etapas se contradicen: el cociente entre el pico y la tensión normal es un { NUMBER($by_fraction) } mayor en la etapa { $higher_stage } que en la { $lower_stage }, aunque rara vez crece con la tensión normal.
verdict_summary = Dictamen: { $verdict ->
        [sound] COMPROBACIONES SUPERADAS
        [doubtful] DUDOSO
        [invalid] NO VÁLIDO
       *[none] NINGUNO
    }. { COUNT($reasons) ->
        [0] Las comprobaciones de sus lecturas, su procedimiento y su resultado no hallaron motivo de duda.
       *[other] { LIST($reasons, join: " ") }
    }
verdict_zero_unchecked = El cero de la célula de corte no pudo comprobarse tras { COUNT($stages) ->
        [one] la etapa
       *[other] las etapas
    } { LIST($stages, join: "and") }, por lo que su deriva puede no detectarse.

## watch

watch_file_not_answering = { $path }: su disco o red no responde. A la espera.
watch_file_unreadable = { $path }: { $cause }. A la espera.
watch_log_is_back = Se vuelve a seguir el registro.
watch_normal_stress_assumed = se desconoce su tensión normal, por lo que se usa la de la etapa anterior
watch_old_readings = El registro ya contiene { $count } lecturas. Se omiten, salvo un corte aún en curso.
watch_other_box = el registro indica una caja de { $box }, que no es la del plan
watch_no_log_yet = { $path } aún no contiene ningún registro. A la espera.
watch_other_file = Ahora se sigue { $path }.
watch_other_normal_stress = el registro tiene una tensión normal de { NUMBER($logged_kpa) }, y no los { $planned_kpa } previstos
watch_resumed = Se vuelve a seguir el registro desde donde se dejó.
watch_sheared_before = se reinició tras haberse cortado hasta { NUMBER($at_mm) }
watch_stage_began = La etapa { $stage } { $again ->
        [yes] recomenzó
       *[no] comenzó
    } bajo { NUMBER($normal_stress_kpa, figures: 4) }. { $to_failure ->
        [yes] Llega hasta la rotura.{" "}
       *[no] {""}
    }El límite de rotura es { $limit_mm }.
watch_stop = La etapa { $stage } { $reason }, con la caja en { NUMBER($at_mm) }.
watch_stop_now = { $call } Desde entonces la caja se ha movido { NUMBER($beyond_mm) }.
watch_stopped = su parada { $in_time ->
        [yes] se pidió
       *[no] correspondía, pero no se pidió a tiempo,
    } en { NUMBER($called_mm) }, y el equipo se detuvo en { NUMBER($at_mm) }
watch_stopped_uncalled = el equipo se detuvo en { NUMBER($at_mm) }, antes de pedirse su parada
watch_unchecked_box = No se indicó una caja cuadrada o circular, por lo que se supone una de { $size_mm }.
watch_unchecked_frame = El equipo funcionó con su propio programa, y las lecturas proceden de su registro. Sus sensores no se contrastaron entre sí, y no se siguió la consolidación.
watch_unchecked_normal_stress = El registro no tiene lecturas de la carga normal, por lo que una carga perdida o errónea puede no detectarse.
watch_unchecked_rate = { $is_stated ->
        [yes] La velocidad de corte es la prevista, y no se midió.
       *[no] Se desconoce la velocidad de corte, por lo que no se comprobó el drenaje.
    }

## workbook

workbook_found = Un libro de Excel.
workbook_hidden_sheet = Se omite la hoja oculta { QUOTE($sheet) }.
workbook_sheet_without_curve = No se halló ninguna curva en la hoja { QUOTE($sheet) }.

## zero

zero_corrected = el cero de la célula de corte se había desplazado { NUMBER($by_n, decimals: 1, sign: "always") } { $is_before ->
        [yes] antes del corte, y se corrigió
       *[no] al retirar la carga, y se corrigió desde entonces
    }
zero_drifted = el cero de la célula de corte había derivado { NUMBER($by_n, decimals: 1, sign: "always") } { $is_before ->
        [yes] antes del corte
       *[no] al retirar la carga
    }
zero_not_found = la carga de corte no desapareció donde su célula marcaba cero, ni a menos de { NUMBER($by_n) } de ahí
zero_still_drifting = el cero de la célula de corte derivaba antes del corte, tan rápido como para moverse { NUMBER($by_n, sign: "always") } desde entonces, y no pudo volver a comprobarse

## word

word-aborted = abortado
word-allowance-for-the-apparatus = Margen para el equipo
word-area-of-the-box = Área de la caja
word-assumed = supuesta
word-by-the-gauge = por el transductor
word-checks-passed = Comprobaciones superadas
word-clayey-gravel = grava arcillosa
word-clayey-sand = arena arcillosa
word-clayey-sand-with-gravel = arena arcillosa con grava
word-clean-gravel = grava limpia
word-clean-sand = arena limpia
word-completed = completado
word-constant-load = carga constante
word-constant-stiffness = rigidez constante
word-constant-volume = volumen constante
word-degree-x = grado { $x }
word-dense = denso
word-dense-x = { WORD($x) } (estado denso)
word-displacement = desplazamiento
word-doubt = duda
word-doubtful = dudoso
word-due-x = vence el { WORD($x) }
word-fault = fallo
word-faulted = detenido por un fallo
word-firm = firme
word-firm-x = { WORD($x) } (estado firme)
word-gap = laguna
word-hold = mantenimiento
word-horizontal-gauge = transductor horizontal
word-idle = inactividad
word-interrupted = interrumpido
word-interval = intervalo
word-invalid = no válido
word-job = trabajo
word-lean-clay = arcilla de baja plasticidad
word-left-out = excluida
word-linear = lineal
word-link = conexión
word-location = ubicación
word-log = registro
word-loose = suelto
word-loose-x = { WORD($x) } (estado suelto)
word-measured = medido
word-medium-dense = medianamente denso
word-medium-dense-x = { WORD($x) } (estado medianamente denso)
word-mobilization = movilización
word-new-zero = nuevo cero
word-none = ninguna
word-normal = normal
word-normal-force = fuerza normal
word-normal-load = carga normal
word-normal-load-cell-calibration = Célula normal, calibración
word-normal-load-cell-resolution = Célula normal, resolución
word-operator = operador
word-paused = en pausa
word-peak = pico
word-picked = elegido
word-plan = plan
word-plastic-clay = arcilla de alta plasticidad
word-predicted = predicho
word-prediction = Predicción
word-project = proyecto
word-published = publicado
word-ready = listo
word-release = descarga
word-remoulded = remoldeada
word-replaced = sustituida
word-resumed = reanudación
word-return = retorno
word-robust = robusto
word-run-x = Ensayo { $x }
word-running = en curso
word-sample = muestra
word-sand-with-gravel = arena con grava
word-scatter-of-specimens = Dispersión de las probetas
word-shear = corte
word-shear-drive = accionamiento de corte
word-shear-force = fuerza de corte
word-shear-load-cell-calibration = Célula de corte, calibración
word-shear-load-cell-resolution = Célula de corte, resolución
word-silt = limo
word-silty-gravel = grava limosa
word-silty-sand = arena limosa
word-silty-sand-with-gravel = arena limosa con grava
word-soft = blando
word-soft-x = { WORD($x) } (estado blando)
word-soil = suelo
word-soil-type = tipo de suelo
word-spike = valor espurio
word-stage = etapa
word-state = estado
word-stiff = rígido
word-stiff-x = { WORD($x) } (estado rígido)
word-stop = parada
word-stop-missed = parada omitida
word-stress = tensión
word-submerged = sumergida
word-suspended = suspendido
word-the-file = El archivo
word-the-instrument-s = la del instrumento
word-tilt = inclinación
word-together = En conjunto
word-undated = sin fecha
word-undisturbed = inalterada
word-verdict = dictamen
word-vertical = vertical
word-vertical-gauge = transductor vertical
word-very-dense = muy denso
word-very-dense-x = { WORD($x) } (estado muy denso)
word-very-loose = muy suelto
word-very-loose-x = { WORD($x) } (estado muy suelto)
word-very-soft = muy blando
word-very-soft-x = { WORD($x) } (estado muy blando)
word-very-stiff = muy rígido
word-very-stiff-x = { WORD($x) } (estado muy rígido)
word-waiting = en espera
word-warning = aviso
word-within-x = error de hasta { WORD($x) }
word-zero-of-the-shear-load-cell = Cero de la célula de corte
