### Portuguese, with Brazilian terms. Written by a language model, and not checked by a native speaker.

## alarm

alarm_watch_ended = { $reason }

## amendment

amendment_cohesion_fixed = A envoltória é ajustada com c' fixada em 0.
amendment_left_out = excluído da envoltória
amendment_peak_picked = a tensão a { NUMBER($at_mm) } é tomada como pico
amendment_picked_before_failure = foi parado antes da ruptura, e por isso a tensão escolhida é menor que sua resistência
amendment_straight_part = o trecho reto foi escolhido à mão, de { NUMBER($from_min, figures: 6, unit: "none") } a { $to_min }
amendment_with_reason = { $amendment }. { $reason }

## ascii

ascii_command_rejected = respondeu a { QUOTE($command) } com { $reply }
ascii_decimals_changed = enviou { $reply }, com casas decimais diferentes das anteriores
ascii_neither_yes_nor_no = enviou { $reply }, e não { QUOTE($yes) } ou { QUOTE($no) }
ascii_wrong_format = enviou { $reply }, e não { QUOTE($expected) }
ascii_wrong_identity = identifica-se como { $reply }

## command

command_end_stage = Encerrar o estágio
command_extend_consolidation = Prolongar o adensamento em { $by_min }
command_set_rate = Ajustar a velocidade para { $rate_mm_per_min }
command_set_target = Ajustar a meta para { $target_fraction }
command_to_abort = Abortar
command_to_confirm = { $prompt_id ->
        [none] Confirmar
       *[other] Confirmar o aviso { $prompt_id }
    }
command_to_continue = Continuar
command_to_emergency_stop = Parada de emergência
command_to_pause = Pausa

## consolidation

consolidation_ended_by_operator = encerrado pelo operador
consolidation_load_not_reached = a carga normal não foi atingida: a força normal indica { NUMBER($force_n) } em vez de { NUMBER($target_n) }
consolidation_no_readings = sem leituras verticais
consolidation_timed_out = o fim do adensamento primário não apareceu após { NUMBER($after_min, figures: 4) }
consolidation_unfinished = { $flooded ->
        [yes] inundação
       *[no] adensamento
    } a { $stress_kpa }: { $reason }
consolidation_wrong_weights = a força normal indica { NUMBER($force_n) } em vez de { NUMBER($target_n) }

## correction

correction_area = Ambas as tensões referem-se à área de contato decrescente.
correction_box_friction = O atrito da caixa, de { $friction_n }, é descontado da força cisalhante.
correction_from_frame_check = { CLAUSE($correction) }, conforme a verificação da estrutura de { WORD($date) }.
correction_horizontal_compliance = A flexibilidade horizontal da estrutura, de { $compliance_mm_per_kn }, é descontada do deslocamento.
correction_of_one_source = { WORD($source) }: { $correction }
correction_vertical_compliance = A flexibilidade vertical da estrutura, de { $compliance_mm_per_kn }, é descontada do recalque.

## curves

curves_at_rest = Omitido: { $place }. A caixa está parada, retornando ou entre estágios.
curves_box_still = Omitidas { $count } leituras de { $file } em que a caixa não se move.
curves_clipped = a tensão cisalhante fica em { NUMBER($peak_kpa, figures: 4) }, como quando uma célula de carga ou um registrador satura, e por isso o pico pode ter sido maior
curves_displacement_sign_changed = O deslocamento decresce, e por isso seu sinal foi invertido.
curves_doubt = Curva { $number }, em { $place }: { SENTENCE($doubt) }
curves_gap_at_peak = Falta uma leitura junto à maior, em { $place }, e por isso o pico pode ter sido maior.
curves_load_in_steps = { $column } sobe em degraus, como a carga de um oedômetro
curves_lone_peak = A maior leitura, em { $place }, está muito acima das demais.
curves_new_curve = O deslocamento recomeça em { $place }, o que é tomado como nova curva.
curves_newest_first = A leitura mais recente vem primeiro, e por isso as linhas foram lidas de baixo para cima.
curves_normal_stress_drifts = A tensão normal de { $place } vai de { NUMBER($start_kpa, figures: 4, unit: "none") } a { NUMBER($peak_kpa, figures: 4) } no pico. Adota-se a última.
curves_normal_stress_is_marker = A tensão normal de { $place } é { $normal_kpa }, valor que os registradores usam para indicar sobrecarga.
curves_normal_stress_jumps = A tensão normal salta em { $place }, mas o cisalhamento continua igual. Toma-se como novo estágio.
curves_not_zeroed = a tensão cisalhante indica { NUMBER($stress_kpa, figures: 4) } antes do cisalhamento, e por isso o zero da célula de carga pode estar errado
curves_only_settlement = seu único movimento é { $column }, como em um oedômetro
curves_other_test = seu título diz { QUOTE($word) }
curves_padding = Omitido: { $place }. O cisalhamento é 0, como ao preencher uma curva mais curta.
curves_place = Curva { $number }: { $place }.
curves_restarted = Omitido: { $place }. O cisalhamento foi interrompido e reiniciado.
curves_settlement_as_displacement = { $column } é apenas o recalque sob a carga normal, como em um oedômetro
curves_shear_sign_changed = As leituras de cisalhamento são negativas, e por isso seu sinal foi invertido.
curves_spikes = Omissão de { NUMBER($count, grouping: "yes") } { $count ->
        [one] leitura
       *[other] leituras
    } { $channel ->
        [displacement] do deslocamento
        [normal] da tensão normal
        [vertical] do deslocamento vertical
       *[shear] da tensão cisalhante
    }, em { $places }: valor espúrio ou marca de sobrecarga ({ NUMBER($value, figures: 5) }).
curves_stopped_early = A curva { $number } foi parada antes do pico, e por isso sua maior leitura não é um pico.
curves_stray_readings = Omitido: { $place }. O deslocamento recua e depois prossegue.
curves_stress_given = Tensão normal: a informada.
curves_title_disagrees = O título de { $place } indica { NUMBER($stated_kpa, figures: 4) }, mas sua coluna contém { NUMBER($measured_kpa, figures: 4) }. Adota-se a coluna.
curves_triaxial_column = { $column } pertence a uma célula triaxial ou de adensamento
curves_unloaded_before_peak = A carga cisalhante é retirada em { $place }, antes do pico.
curves_unsheared_table = Omitida a tabela em { $place }: { $reason }.
curves_unusual_peak = Um pico de { NUMBER($peak_kpa, figures: 4) } é incomum para solo.
curves_unusual_ratio = Um pico de { NUMBER($peak_kpa, figures: 4) } sob { NUMBER($normal_kpa, figures: 4) } é incomum para solo.
curves_zeroed = O deslocamento de { $place } é contado a partir da primeira leitura, { NUMBER($zero_mm, figures: 4) }.

## drive

drive_beyond_travel = { $position_mm } está fora do curso do equipamento
drive_enable_dropped = seu sinal de habilitação caiu
drive_far_from_target = está a { NUMBER($distance_mm, decimals: 2) } do alvo, mais que um movimento curto
drive_invalid_rate = { $rate_mm_per_min } não é uma velocidade válida
drive_is_manual = o motor deste equipamento é operado à mão
drive_last_stop_unconfirmed = O acionamento não confirmou sua última parada
drive_move_failed = O acionamento não aceitou um movimento: { $problem }.
drive_no_answer = sem resposta
drive_no_gauge = o transdutor horizontal não fornece valor
drive_no_zero_command = seu perfil não tem comando para isso
drive_problem = o acionamento: { $problem }
drive_restarted = seu controlador reiniciou e pode ter perdido a posição
drive_restarted_before_move = seu controlador reiniciou
drive_restarted_on_opening = { $instrument } reiniciou ao abrir sua porta, e por isso os limites de curso contam da posição atual.
drive_still_moving = continua a se mover após uma parada
drive_stop_came_first = uma parada veio antes
drive_stop_failed = O acionamento não confirmou uma parada: { $problem }.
drive_stop_under_way = uma parada ainda está em curso
drive_zero_failed = O zero do acionamento não foi definido: { $problem }.

## ds7

ds7_found = Exportação do ELE DS7: mm, e N sobre a área inicial da caixa, salvo indicação de outras unidades.
ds7_missing_readings = Omissão de { NUMBER($count, grouping: "yes") } { $count ->
        [one] leitura
       *[other] leituras
    } sem valor, em { $places }.
ds7_normal_stress = Tensão normal: Stress Applied, ajustada por Weight Applied onde este foi alterado para o cisalhamento.
ds7_restarted = Omitidas { $count } leituras em { $place }: o cisalhamento foi reiniciado.
ds7_short_shear = Omitido o cisalhamento em { $place }: tem poucas leituras.
ds7_vertical_sign = Uma leitura vertical crescente indica { $sense ->
        [compression] compressão
       *[dilation] dilatância
    }.

## encoding

encoding_hint = { $encoding ->
        [none] {""}
       *[other] {" "}O arquivo foi lido como { $encoding }.
    }
encoding_unread_column = Omitida { $column }, cujo cabeçalho não foi compreendido.{ $hint }

## envelope

envelope_cohesion_about_zero = A coesão é negativa ({ NUMBER($cohesion_kpa) }), mas o zero está dentro de seu intervalo.
envelope_few_stresses = A envoltória baseia-se em apenas { $count ->
        [one] uma tensão normal
       *[other] duas tensões normais
    }; o usual são três ou mais.
envelope_negative_cohesion = A coesão é negativa ({ NUMBER($cohesion_kpa) }), o que não ocorre em nenhum solo.
envelope_no_load = Não há pico sob tensão normal, e por isso não há envoltória.
envelope_no_usable_peak = Nenhum estágio deu um pico utilizável.
envelope_not_rising = A resistência não aumenta com a tensão normal.
envelope_one_stress = Uma só tensão normal ({ NUMBER($normal_kpa, figures: 4) }) não permite obter c' e φ'.
envelope_one_usable_stress = Há pico utilizável em apenas uma tensão normal, e c' e φ' exigem duas ou mais.
envelope_poor_fit = Os pontos ficam longe da reta (R² = { NUMBER($r_squared, decimals: 2) }).
envelope_residual_warning = Residual: { $warning }
envelope_unusual_strength = A resistência é incomum para solo sob estas tensões normais.

## frame

frame_backlash = Folga: { NUMBER($backlash_mm, decimals: 3) }
frame_box_friction = Atrito da caixa: { NUMBER($friction_n, decimals: 1) }
frame_check_of_other_box = A estrutura foi verificada com outra caixa, e não esta de { $box_mm }, e por isso algumas correções não são feitas.
frame_check_old = As correções vêm de uma verificação da estrutura de { WORD($date) }, há mais de um ano.
frame_checked_on = Verificação da estrutura de { WORD($date) }{ $box_mm ->
        [none] {""}
       *[other] , com a caixa de { $box_mm }
    }:
frame_compliance = Flexibilidade horizontal: { NUMBER($compliance_mm_per_kn) }{ $hysteresis_mm ->
        [none] {""}
       *[other] , com { NUMBER($hysteresis_mm, decimals: 3) } de histerese
    }
frame_never_checked = Não havia registro de verificação da flexibilidade e do atrito da estrutura.
frame_sensor = Ruído ({ $sensor }): { NUMBER($noise, figures: 2) }{ $resolution ->
        [none] {""}
       *[other] , em passos de { NUMBER($resolution, figures: 2) }
    }
frame_vertical_compliance = Flexibilidade vertical: { NUMBER($compliance_mm_per_kn) }

## grbl

grbl_asleep = o Grbl está em repouso
grbl_cannot_set_zero = o Grbl conta a partir de onde foi ligado
grbl_check_mode = o Grbl está no modo de verificação
grbl_door_open = a porta de segurança do Grbl está aberta
grbl_door_was_opened = a porta de segurança do Grbl foi aberta
grbl_fluidnc_too_old = este FluidNC não lista suas configurações
grbl_hard_limit = o Grbl parou em um fim de curso
grbl_held = a pausa de avanço do Grbl foi acionada
grbl_hold_pressed = a pausa de avanço do Grbl está acionada
grbl_invalid_status = enviou { $reply }, que não é um estado do Grbl 1.1
grbl_limit_pressed = o fim de curso do Grbl está acionado
grbl_locked = o Grbl está bloqueado, por um fim de curso ou por falta de referenciamento
grbl_move_cancelled = o Grbl encerrou um movimento antes, como ao acionar a pausa de avanço
grbl_no_position = seu estado não tem posição de máquina em mm
grbl_not_recognised = não se identifica como Grbl 1.1 ou FluidNC
grbl_rejected = o Grbl recusou { $command }: { $error ->
        [8] não está ocioso
        [9] está bloqueado
        [15] o alvo excede seus limites de software
       *[other] { $reply }
    }
grbl_reset_pressed = o botão de reinício do Grbl está acionado
grbl_setting_wrong = ${ $number } é { $value }, { $effect ->
        [work_positions] e por isso informa posições de trabalho
        [inches] e por isso informa polegadas
        [coarse_steps] mais grosso que o passo do perfil
        [slow_rate] lento demais para a velocidade máxima
        [slow_braking] e por isso parar da velocidade máxima leva mais de { $braking_s }
        [releases_motor] e por isso o motor é liberado após cada movimento
       *[no_hard_limits] e por isso um fim de curso não para o motor
    }
grbl_settings_incomplete = sua lista de configurações está incompleta
grbl_settings_wrong = { LIST($settings, join: ". ") }
grbl_silent = { $problem }
grbl_silent_after_alarm = parou de responder após um alarme
grbl_still_moving = o Grbl ainda está em movimento
grbl_unexpected_state = o Grbl está no estado { $state } por comando alheio

## heading

heading_ambiguous_loads = { $first } e { $second } são ambíguas: qualquer uma pode ser a carga cisalhante ou a normal.
heading_channel_left_out = Omitida { $column }: sua unidade não está clara ou requer o tamanho da caixa.
heading_column = coluna { $number }{ $text ->
        [none] {""}
       *[other] {" "}{ QUOTE($text) }
    }
heading_loads_alike = Cisalhamento: { $doubt } Sobem e descem juntas, e por isso ambas são tomadas como cisalhamento.
heading_not_found = a coluna { QUOTE($name) } ({ WORD($role) }) não está entre { COUNT($columns) ->
        [0] as colunas
       *[other] { $columns }
    }.
heading_pair_left_out = Omitidas { $displacement } e { $shear }.
heading_read_as = { $quantity ->
        [displacement] Deslocamento
        [shear] Cisalhamento
        [vertical] Vertical
       *[normal] Normal
    }: { $column }, em { $unit }{ $is_given ->
        [yes] {" "}(conforme informado)
       *[no] {""}
    }{ $kind ->
        [force] , sobre a área inicial da caixa
        [strain] {" "}do comprimento da caixa
       *[other] {""}
    }.
heading_several_columns = a coluna ({ WORD($role) }) pode ser { COUNT($columns) ->
        [0] qualquer uma
       *[other] { LIST($columns, join: "or") }
    }.
heading_stage_column = Estágio ou fase: { $column }.
heading_unit_option = a unidade ({ WORD($quantity) }, como { $is_length ->
        [yes] mm ou in
       *[no] kPa, psi, N ou kgf
    })
heading_vertical_left_out = Omitido o deslocamento vertical: { $problem }
heading_vertical_sign = Uma leitura vertical crescente indica { $sense ->
        [compression] compressão
       *[dilation] dilatância
    }, { $basis ->
        [option] conforme informado
        [heading] conforme o cabeçalho
       *[assumption] por hipótese
    }.

## import

import_doubtful_stage = O estágio { $stage } é duvidoso.
import_export_found = Exportação do shearpilot: o cisalhamento de cada estágio, com as correções do plano.
import_export_result = O resultado é o do próprio ensaio, como consta em sua exportação CSV. Ela não contém o plano, os eventos nem as calibrações.
import_invalid_stage = Omitido o estágio { $stage }: é inválido.
import_no_clear_peak = A curva { $number } termina bem antes do limite de ruptura, sem pico claro, e pode ter sido parada em uma queda ou estagnação.
import_note = { $file }: { $note }
import_run_found = Ensaio do shearpilot: o cisalhamento de cada estágio, com as correções e a tensão normal do plano.
import_run_thinned = Um estágio longo foi reduzido, mantendo sua maior leitura.
import_short_stage = Omitido o estágio { $stage }: tem poucas leituras.
import_simulated = O ensaio foi simulado.
import_still_rising = A curva { $number } ainda sobe onde termina, bem antes do limite de ruptura, e por isso sua maior leitura não é um pico.

## label

label_after = Depois
label_afterwards = { $then ->
        [return_to_zero] retornar em direção ao zero e descarregar
        [release] retirar a carga cisalhante
       *[hold] manter a carga cisalhante
    }
label_all_peaks_measured = todos os picos medidos
label_amendments = Alterações e aprovação
label_apparatus = O equipamento
label_apparatus_and_calibration = Equipamento e calibração
label_as_received = Estado ao receber
label_authorized_by = Autorizado por
label_auxiliary_sensors = Sensores auxiliares
label_basis = Base
label_before = Antes
label_box_offset_at_start = Desvio inicial da caixa
label_box_with_gap = { $size }, folga { $gap }
label_bulk_density = Massa específica natural
label_calibration = Calibração
label_caption_consolidation = Recalque sob cada carga, em função da raiz e do logaritmo do tempo.
label_caption_curves = Tensão cisalhante em função do deslocamento.
label_caption_curves_and_vertical = Tensão cisalhante e deslocamento vertical em função do deslocamento. A dilatância é para cima.
label_caption_cycles = Os ciclos antes do cisalhamento.
label_caption_envelope = Tensão cisalhante em função da tensão normal, na mesma escala. Os círculos são picos medidos.
label_caption_predicted = Os losangos são picos previstos, com seus intervalos de 90 %; os quadrados são as paradas.
label_caption_sensors = Durante todo o ensaio. Os transdutores, como lidos; a inclinação, desde a montagem.
label_caption_stress_paths = Tensão normal durante o cisalhamento, e trajetórias de tensões na mesma escala.
label_caption_time = Em função do tempo. Após um histórico de carga, o deslocamento recomeça do zero.
label_caption_times = Os pontos marcam t₉₀ (esquerda) e t₅₀ (direita).
label_caption_traverses = Os percursos de avanço, um após o outro.
label_certificate_number = { $number }, revisão { $revision }
label_certificate_title = Certificado de ensaio de cisalhamento direto
label_checked_by = Verificado por
label_client = Cliente
label_compression = Compressão
label_compression_at_peak = Compressão no pico
label_compression_short = Compr.
label_condition = Condição
label_consolidation = Adensamento
label_consolidation_t90 = Adensamento, t₉₀
label_cv_log_time = cᵥ, log t
label_cv_root_time = cᵥ, √t
label_cycles = Ciclos
label_depth = Profundidade
label_description = Descrição
label_deviations = Desvios do método usual
label_deviations_from_standard_method = Desvios do método padrão
label_direct_shear = Cisalhamento direto
label_doubts = Este resultado não passou nas verificações
label_draft = RASCUNHO, NÃO EMITIDO
label_drainage_needs = A drenagem requer
label_dry_density = Massa específica seca
label_dry_mass = Massa seca
label_duration = Duração
label_effect = Efeito
label_elapsed = Tempo (h:min:s)
label_end_of_certificate = Fim do certificado.
label_envelope = Envoltória
label_failure_limit = Limite de ruptura
label_faults_gaps_and_interventions = Falhas, lacunas e intervenções
label_final_water_content = Teor de umidade final
label_final_wet_mass = Massa úmida final
label_first_sensor = { $role }, primeiro sensor
label_flooded = { $load }, inundado
label_for_normal_stresses = Para tensões normais de { $stresses }
label_forward_travel = Percurso de avanço
label_forward_travel_summed = Percurso de avanço acumulado
label_hidden_peak = Pico registrado, oculto à previsão
label_holds_and_histories = Patamares e históricos de carga
label_imported_curves = Curvas importadas
label_in_intervals = Nos intervalos
label_in_steps = em degraus
label_initial_height = Altura inicial
label_initial_void_ratio = Índice de vazios inicial
label_initial_water_content = Teor de umidade inicial
label_instrument = Instrumento
label_interval = Intervalo de 90 %
label_intervals = Intervalos de 90 %
label_issued = Emitido em
label_job = Serviço
label_job_number = N.º do serviço
label_joint_estimate = Estimativa conjunta
label_kind = Tipo
label_laboratory_remarks = Observações do laboratório
label_largest_measured_stress = Maior tensão medida
label_largest_particle = Maior partícula
label_location = Local
label_lower_bound = Limite inferior
label_lower_bound_of_measurement = Limite inferior da medição (95 %)
label_lower_bound_of_peak = Limite inferior do pico (95 %)
label_maximum = Máximo
label_mean_rate_achieved = Velocidade média obtida
label_measured_curve = Curva medida
label_measured_peak = Pico medido
label_measuring_traverses = Percursos de medição
label_method = Método
label_minimum = Mínimo
label_no_peak = Nenhum estágio deu um pico
label_no_peak_envelope = Sem envoltória de pico
label_normal_boundary = Condição de contorno normal
label_normal_stress = Tensão normal
label_normal_stress_sigma = Tensão normal σₙ
label_not_finished = não concluído
label_not_given = não informado
label_not_known = desconhecido
label_not_stated = não informada
label_nothing_sheared = Nenhum estágio foi cisalhado
label_of_type = tipo { $type }
label_one_normal_stress = Sem envoltória: uma só tensão normal
label_page = Página { $page } de { $pages }
label_particle_density = Massa específica dos grãos
label_peak = Pico
label_peak_at = Deslocamento no pico
label_peak_shear_stress = Tensão cisalhante de pico
label_peak_strength = Resistência de pico ({ $basis }{ $is_fixed ->
        [yes] , c' fixada em 0
       *[no] {""}
    })
label_peak_without_cohesion = Pico, com c' = 0
label_peaks_predicted = { $predicted } de { $count } picos previstos
label_planned_afterwards = Planejado em seguida
label_planned_end = Término planejado
label_planned_normal_stress = Tensão normal planejada
label_predicted_live = Previsão na parada
label_predicted_peak = Pico previsto, intervalo de 90 %
label_predicted_peaks = Picos previstos
label_predicted_revised = Previsão revisada
label_predicted_value = { $value } previsto
label_preparation = Preparação
label_procedure = Procedimento
label_project = Projeto
label_project_and_sample = Projeto e amostra
label_rate = Velocidade
label_rate_set = Velocidade ajustada
label_readings = Leituras
label_received = Recebimento
label_recorded_envelope = Picos registrados (do simulador)
label_recorded_peak = Pico registrado
label_recorded_peaks = Picos registrados
label_reference = Referência
label_reliable = Confiável
label_remarks = Observações
label_report_title = Relatório de ensaio de cisalhamento direto
label_residual = Residual
label_residual_shear_stress = Tensão cisalhante residual
label_residual_strength = Resistência residual
label_residual_without_cohesion = Residual, com c' = 0
label_reverse_stress = Tensão reversa
label_rig = Equipamento
label_role = Função
label_root_of_time = Raiz do tempo (√min)
label_round_box = circular, Ø { $diameter }
label_run_by = Controlado por
label_sample = Amostra
label_sample_id = ID da amostra
label_sample_type = Tipo de amostra
label_sampled = Coleta
label_saturation = Grau de saturação
label_sensor = Sensor
label_settlement = Recalque
label_shear_box = Caixa
label_shear_displacement = Deslocamento horizontal
label_shear_stages = Estágios de cisalhamento
label_shear_stress_at_start = Tensão cisalhante inicial
label_shear_stress_tau = Tensão cisalhante τ
label_signature = Assinatura e data
label_signatures = Assinaturas
label_simulated = ENSAIO SIMULADO
label_soil_type = Tipo de solo
label_source = Origem
label_specimen = Corpo de prova
label_specimens = Corpos de prova
label_stage = Estágio
label_stage_number = Estágio { $stage }
label_stage_unused = Estágio { $stage }: { $why ->
        [replaced] substituído
        [left_out] excluído
       *[invalid] inválido, excluído
    }
label_started = Início
label_steady = Estável
label_stop_peak_displacement = Parada / deslocamento de pico
label_stopped_at = Parada em
label_stopped_early = Parada antecipada
label_strength = Resistência
label_submerged = Submerso
label_swelling_on_flooding = Expansão na inundação
label_t100_root_time = t₁₀₀, √t
label_test_ended = Ensaio { WORD($state) }
label_test_not_finished = Ensaio não concluído
label_tested = Ensaio
label_tested_by = Ensaiado por
label_time = Tempo (min)
label_too_little_curve = curva insuficiente
label_uncertainty = Incerteza
label_uncorrected = Sem correção
label_uncorrected_envelope = Sem correção (maiores tensões medidas)
label_validation = Validação do método
label_value_at = { $value } a { $stress }
label_verdict = Parecer
label_void_ratio = Índice de vazios
label_water_content = Teor de umidade
label_wet_mass = Massa úmida
label_what = O quê
label_what_happened = O que ocorreu
label_what_sensors_could_not_check = O que os sensores não puderam verificar
label_when = Quando (UTC)
label_who = Quem
label_why = Motivo
label_why_it_stopped = Motivo da parada
label_with_predicted_peaks = Com os picos previstos
label_written_by = Gerado por shearpilot { $version }
label_written_on = Gerado por shearpilot { $version } em { WORD($day) }
label_yes_or_no = { $answer ->
        [yes] sim
       *[no] não
    }

## limit

limit_auxiliary = { $sensor } é { NUMBER($value, figures: 4) }, além de seu limite de { $limit }
limit_auxiliary_passed = { $sensor } ultrapassou seu limite de { $limit }
limit_drive_alarm = o acionamento indica um alarme: { $alarm }
limit_normal_force = a força normal de { NUMBER($force_n) } excede o limite de { $limit_n }
limit_normal_force_needed = o corpo de prova exige mais força normal que os { $limit_n } do equipamento
limit_normal_stress_ratio = { $boundary ->
        [constant_volume] o volume constante
       *[constant_stiffness] a rigidez constante
    } exige mais de { $limit_kpa }, que é { $ratio } vezes a tensão normal do estágio
limit_sensor_range = { $sensor }: fim da faixa de medição ({ $end })
limit_shear_force = a força cisalhante de { NUMBER($force_n) } está no limite de { $limit_n }
limit_travel_passed = o acionamento está fora de seus limites de curso, em { NUMBER($at_mm) }
limit_travel_reached = o acionamento está em seu limite de curso ({ NUMBER($at_mm) })

## link

link_adapter_missing = não está conectado
link_cannot_connect = não é possível conectar: { $reason }
link_connection_lost = a conexão foi perdida
link_connection_refused = conexão recusada
link_garbled_reply = uma resposta ilegível ou incompleta, { $received }
link_instrument_failed = { $instrument }: { $problem }.
link_lost = Perda de { $instrument }: { $problem }.
link_no_answer = sem resposta
link_two_replies = chegaram duas respostas a uma solicitação, e uma pode ser a resposta atrasada de outro instrumento
link_no_reply = sem resposta em { $timeout_s }
link_no_such_port = essa porta não existe
link_not_connected = sem conexão
link_other_instrument = outro instrumento responde: { $found }, e não { $expected }
link_permission_denied = permissão negada
link_port_busy = a porta está ocupada
link_restored = { $instrument } voltou a responder.
link_serial_number_ambiguous = { LIST($ports, join: "and") } têm o mesmo número de série
link_settings_rejected = a porta recusa suas configurações ({ $error })
link_unexpected_error = um erro interno, { $error }

## log

log_bad_row = Ignorada a linha inválida n.º { $count }. { $problem }

## modbus

modbus_exception = { $exception ->
        [1] não tem essa função
        [2] não tem esse registrador
        [3] não aceita esse valor
        [4] falhou
        [6] está ocupado
        [8] tem erro de paridade de memória
        [10] o gateway não tem rota até ele
        [11] não responde ao gateway
       *[other] exceção Modbus { $exception }
    }
modbus_other_unit = a unidade { $answered } respondeu a um pedido para a unidade { $asked }
modbus_rejected = função { $function } no endereço { $address } recusada: { $reason }
modbus_value_too_large = { $value } não cabe no registrador { $address }
modbus_write_not_held = { $table ->
        [coil] a bobina
       *[holding] o registrador
    } { $address } contém { NUMBER($held, figures: 10) } após a escrita de { NUMBER($sent, figures: 10) }
modbus_wrong_identity = seu { $name } é { NUMBER($held, figures: 10) }, e o perfil espera { NUMBER($expected, figures: 10) }

## monitor

monitor_actuator_disagrees = a célula de carga normal e seu atuador diferem em { NUMBER($by_fraction) }
monitor_actuator_drifted = a célula de carga normal derivou { NUMBER($by_fraction) } em relação ao atuador
monitor_auxiliary_stale = { $sensor }: sem valor recente ({ $problem ->
        [none] sem resposta
       *[other] { $problem }
    })
monitor_clipped = a tensão cisalhante ficou plana em { NUMBER($stress_kpa) } a partir de { NUMBER($at_mm) }, como no fim da faixa de uma célula de carga
monitor_count_leapt = a contagem do acionamento saltou { NUMBER($by_mm) }, e por isso pode ter ficado congelada
monitor_doubt = Em dúvida: { $reason }
monitor_drive_not_sent = o acionamento está em { NUMBER($at_mm) }, para onde não foi enviado
monitor_drive_stalled = o acionamento travou em { NUMBER($at_mm, decimals: 3) }
monitor_force_jumped = { $sensor }: salto de { NUMBER($from_n, unit: "none") } para { NUMBER($to_n) }
monitor_froze = { $sensor }: a leitura congelou por um tempo
monitor_frozen = { $sensor }: a leitura está congelada (em { $value })
monitor_frozen_at_stop = { $sensor }: a leitura pode ter estado congelada na parada
monitor_gain_changed = o ganho da célula de cisalhamento mudou { NUMBER($by_fraction, sign: "always") }, segundo a flexibilidade da estrutura
monitor_gauge_disagrees = o transdutor horizontal moveu-se { NUMBER($gauge_mm) } enquanto { $kind ->
        [plain] o motor
       *[other] o acionamento
    } avançava { NUMBER($drive_mm) }
monitor_gauge_jumped = { $sensor }: salto de { NUMBER($from_mm, decimals: 3, unit: "none") } para { NUMBER($to_mm, decimals: 3) }
monitor_gauge_not_following = o transdutor horizontal não acompanhou o acionamento por { NUMBER($for_mm) }
monitor_gauge_reversed = o transdutor horizontal move-se ao contrário do acionamento
monitor_gauge_stepped = { $sensor }: degrau de { NUMBER($by_mm, decimals: 3, sign: "always") } em { NUMBER($at_mm) }, em uma curva de resto suave
monitor_implausible = { $sensor }: a leitura é implausível ({ $value })
monitor_interrupted_on_slipping_soil = as leituras foram interrompidas neste ensaio, o que altera os picos previstos em um solo que desliza aos saltos
monitor_load_cell_restarted = a força cisalhante era { NUMBER($before_n) } antes de uma queda e { NUMBER($after_n) } depois, e por isso sua célula pode ter reiniciado do zero
monitor_load_disturbed = { $seen }, por um tempo
monitor_motor_still_runs = a caixa moveu-se { NUMBER($moved_mm, sign: "always") } quando o motor deveria estar desligado
monitor_no_shear_load = o corpo de prova não suporta carga cisalhante
monitor_normal_force_frozen = a força normal está congelada em { $force_n } enquanto seu valor de ajuste muda
monitor_normal_load_lost = a carga normal foi perdida: { NUMBER($force_n) } em vez de { NUMBER($target_n) }
monitor_normal_load_too_high = a carga normal é excessiva: { NUMBER($force_n) } em vez de { NUMBER($target_n) }
monitor_part_stood_still = { $sensor } não variou enquanto os demais sensores mudavam ({ $channel })
monitor_sensor_fault = { $seen }
monitor_set_point_changed = { $seen }
monitor_set_point_stale = o valor de ajuste da carga normal está desatualizado ({ $problem })
monitor_shear_force_frozen = a força cisalhante está congelada em { $force_n } enquanto o acionamento se move
monitor_shear_force_reversed = a força cisalhante cresce contra o acionamento
monitor_shear_stress_stepped = a tensão cisalhante saltou { NUMBER($by_kpa, sign: "always") } em { NUMBER($at_mm) }{ $in_reverse ->
        [yes] {" "}no retorno
       *[no] {""}
    }, { $after ->
        [alone] sem que a estrutura cedesse ou voltasse
        [stayed] e ficou ali
        [rose] e depois subiu como antes, o que um corpo de prova rompido não faz
       *[smooth] em uma curva de resto suave
    }
monitor_spike = Omitido um valor espúrio: { $seen }, e voltou
monitor_spikes_left_out = { $sensor }: { $count ->
        [one] omitido { $count } valor espúrio
       *[other] omitidos { $count } valores espúrios
    }
monitor_stale = { $sensor }: sem valor recente ({ $problem ->
        [none] sem resposta
       *[other] { $problem }
    })
monitor_step = { $seen }
monitor_step_at_rest = { $seen } com o acionamento parado
monitor_stood_and_jumped = { $sensor }: a leitura não variou e depois saltou, e por isso pode ter ficado congelada
monitor_stopped = houve parada por esta causa: { $cause }
monitor_vertical_gauge_still = o transdutor vertical não variou ao longo de { NUMBER($over_mm) }

## motion

motion_stop_by_hand = { $reason ->
        [none] {""}
       *[other] { CLAUSE($reason) }.{" "}
    }Foi preciso parar o motor à mão

## owner

owner_service_crashed = o serviço ou o PC parou sem aviso
owner_service_shut_down = o serviço foi encerrado

## plan

plan_changed = { LIST($changes, join: "; ") }
plan_key_choice = { $name } { $value ->
        [none] redefinido
        [auto] drenada
        [peak_drop] queda após o pico
        [return_to_zero] retorno a zero
        [constant_load] carga constante
        [constant_stiffness] rigidez constante
        [constant_volume] volume constante
       *[other] { WORD($value) }
    }
plan_key_number = { $name } { $value }
plan_limit_raised = Aumentar o limite de ruptura para { $limit_mm } a partir do estágio { $stage }
plan_ratio_raised = Aumentar a razão máxima de tensão normal para { $ratio } a partir do estágio { $stage }
plan_now_stops_early = o estágio { $stage } agora para antes do pico
plan_now_to_failure = o estágio { $stage } agora vai até a ruptura
plan_particle_too_large = uma { $dimension ->
        [box] caixa
       *[height] altura
    } de { $size_mm } admite partículas de até { NUMBER($allowed_mm, figures: 3) } (1/{ $ratio } dela), e a maior tem { $largest_mm }
plan_rate_too_fast = { $warning }.
plan_shear_to_failure = Cisalhar o estágio { $stage } até a ruptura
plan_stage_added = Acrescentar o estágio { $stage } a { $stress_kpa }{ $is_fresh ->
        [yes] , em um novo corpo de prova
       *[no] {""}
    }
plan_stage_altered = Alterar o estágio { $stage }: { $values }
plan_stage_dropped = Retirar o estágio { $stage } a { $stress_kpa }
plan_stage_key = { $key ->
        [normal_stress_kpa] tensão normal
        [rate_mm_per_min] velocidade
        [minimum_time_to_failure_min] tempo mínimo até a ruptura
        [target_mobilization] mobilização alvo
        [interval_width] largura do intervalo
        [end_displacement_mm] parada em
        [peak_drop] queda após o pico
        [failure_limit_mm] limite de ruptura
        [return_rate_mm_per_min] velocidade de retorno
        [reverse_stress_limit] limite de tensão reversa
        [stress_rate_kpa_per_min] taxa de tensão
        [normal_stiffness_kpa_per_mm] rigidez normal
        [max_normal_stress_ratio] razão máxima de tensão normal
       *[other] { WORD($key) }
    }

## prediction

prediction_at_a_bound = estimativa em um limite
prediction_brittle = pode ser frágil
prediction_doubt_brittle = o solo pode ser frágil, e então o pico previsto é baixo demais
prediction_doubt_fallen = a tensão havia caído, e por isso o pico pode ter sido ultrapassado ou a caixa pode ter deslizado
prediction_doubt_no_interval = o método publicado não dá medida do próprio erro
prediction_doubt_too_little_curve = a curva era insuficiente para uma previsão firme
prediction_doubt_wide_interval = a curva deixa seu pico incerto demais
prediction_fallen = caiu de seu máximo
prediction_levelled_off = estabilizou
prediction_limit_assumed = sua resistência depende do limite de ruptura, e o tamanho da caixa não foi informado
prediction_limit_reached = limite de ruptura atingido
prediction_no_interval = sem intervalo
prediction_no_peak_expected = não se espera pico
prediction_peak_passed = pico já ultrapassado
prediction_too_little_curve = curva insuficiente
prediction_wide_interval = intervalo largo

## prior

prior_bases = { LIST($bases, join: " ") }
prior_built_in = a incorporada para { $soil ->
        [none] solos comuns
       *[other] { WORD($soil) }
    }
prior_earlier_tests = ensaios anteriores ({ WORD($relation) }: { $runs })
prior_from_plan = a do próprio plano
prior_from_validation = a da validação { $number } do laboratório
prior_moved = { $prior }, deslocada em direção a { $tests }
prior_other_jobs = ensaios anteriores de outros serviços ({ WORD($relation) })
prior_those_tests = esses ensaios
prior_with_learned_hint = A distribuição a priori foi { $prior }. Esperava-se um pico em { NUMBER($hint_mm) }, segundo { $tests }.
prior_with_planned_hint = A distribuição a priori foi { $prior }. Esperava-se um pico em { NUMBER($hint_mm) }, segundo o plano.
prior_without_hint = A distribuição a priori foi { $prior }. Não foi informado um deslocamento de pico esperado.

## range

range_coarse = Estágio { $stage }: { $coarseness }. Seu pico pode errar outro tanto, e mais se for previsto.
range_coarseness = { $is_noise ->
        [yes] o ruído
       *[no] a resolução
    } da célula de cisalhamento, de { NUMBER($step_n, figures: 2) }, é { NUMBER($of_peak_fraction) } da força de pico esperada sob { $stress_kpa }
range_extrapolated = { $sensor }: o ensaio pode chegar a { NUMBER($needed) }, e a calibração vai até { NUMBER($highest) }. Valores maiores são extrapolados.
range_gauge_coarse = { $sensor }: este ensaio exige { NUMBER($needed_mm, figures: 2) } ou mais fino, e sua resolução é de { NUMBER($step_mm, figures: 2) }.
range_normal_coarse = A célula de carga normal não indica menos de { NUMBER($step_n, figures: 2) }, o que é grosseiro para a menor carga, de { NUMBER($force_n) }.
range_shear_likely = Estágio { $stage }: um solo resistente exigiria { NUMBER($force_n) }, e a célula de cisalhamento mede até { NUMBER($high_n) }.
range_stroke_likely = O ensaio pode exigir { NUMBER($needed_mm) } { $way ->
        [horizontal_back] de curso para trás
        [horizontal_on] de curso para a frente
        [vertical_back] para a dilatância
       *[vertical_on] para o recalque
    }, e restam { NUMBER($room_mm) } de curso ({ $sensor }).

## rate

rate_limit = o equipamento permite no máximo { NUMBER($maximum_mm_per_min, figures: 4, round: "down") }{ $by_polling ->
        [yes] {" "}em um ensaio, dados seu maior movimento e seu intervalo entre leituras
       *[no] {""}
    }
rate_not_achieved = a velocidade obtida foi { NUMBER($achieved_mm_per_min, figures: 3) }, e não { NUMBER($rate_mm_per_min, figures: 3, unit: "none") }
rate_too_fast = { $rate_mm_per_min } é rápido demais para um ensaio drenado; o máximo é { NUMBER($drained_mm_per_min, figures: 3) }

## record

record_after = após { NUMBER($from_s) } de ensaio (estágio { $stage })
record_at_any_time = durante todo o ensaio
record_between = entre { NUMBER($from_s) } (estágio { $stage }) e { NUMBER($to_s) } de ensaio
record_closed = { $path }: o registro está fechado.
record_copy_used = { $path }: parte do registro está danificada, mas uma segunda cópia dessa parte está íntegra.
record_disk_full = { $path }: o disco está cheio.
record_disk_nearly_full = o disco está quase cheio
record_disk_not_answering = { $path }: o disco não responde.
record_document_lost = não é possível ler { $name ->
        [none] um documento
       *[other] seu documento { QUOTE($name) }
    }
record_document_missing = falta: { $name }
record_documents_damaged = O registro está danificado: não é possível ler seus resultados guardados, seu andamento ou o texto de seu arquivo de dados.
record_earlier_text = { LIST($parts, join: "") }
record_more_readings_damaged = O registro está danificado em mais lugares, { $when }. Leituras omitidas ali: { $count }.
record_moved = foi movido ou apagado
record_not_written = { $path }: não pode ser gravado ({ $cause }).
record_put_back = { $problem } Todo o ensaio foi salvo ali novamente.
record_readings_damaged = O registro está danificado: { $count ->
        [one] a leitura { $first }, feita { $when }, não pode ser lida e foi omitida.
       *[other] as leituras { $first } a { $last }, feitas { $when }, não podem ser lidas e foram omitidas.
    }
record_rows_damaged = O registro está danificado. { $table ->
        [outcomes] Resultados de estágios e degraus de carga
        [estimates] Previsões
        [commands] Comandos
       *[other] Eventos
    } ilegíveis: { $count }.
record_rows_lost = { $problem } Nenhum outro disco aceitou as últimas { $count } linhas, que se perderam.
record_rows_rescued = { $problem } O que não foi gravado está salvo em { $rescue } e é lido como parte do ensaio. É juntado ao arquivo do ensaio quando este puder ser gravado de novo.
record_rows_rescued_for_now = { $problem } O que não foi gravado está em { $rescue }, uma pasta temporária que um reinício pode apagar.
record_sensors_not_compared = foi executado por uma versão que não comparava seus sensores entre si
record_stage_number = { $stage }

## relay

relay_did_not_switch = seu relé continua { $is_on ->
        [yes] ligado
       *[no] desligado
    }
relay_direction_changed = seu relé de sentido mudou durante a marcha
relay_forwards_only = este motor só avança
relay_no_gauge_yet = o transdutor horizontal ainda não forneceu valor
relay_none = não tem relés
relay_stuck_on = seu relé está ligado, embora tenha sido desligado

## report

report_calibration_unknown = Outra máquina registrou as curvas, e sua calibração não é conhecida aqui.
report_corrections = Correções: { COUNT($corrections) ->
        [0] nenhuma. Ambas as tensões referem-se à área inicial.
       *[other] { LIST($corrections, join: " ") }
    }
report_cv_planned_height = { report_stages }: cᵥ corresponde à altura planejada de { NUMBER($height_mm) }.
report_displacement_origin = Os deslocamentos de cada estágio contam a partir de seu próprio início.
report_drainage_factor = { $factor }·{ $time }
report_drainage_minimum = { LIST($times_min, join: "or") }
report_drainage_rule = Drenagem: a ruptura deve levar o maior destes tempos: { COUNT($times) ->
        [0] nenhum foi definido
       *[other] { $times }
    }.
report_drainage_unchecked = { report_stages }: esse tempo não era conhecido, e por isso a drenagem não foi verificada.
report_end_displacement = em { NUMBER($at_mm) }
report_end_failure_limit = no limite de ruptura
report_end_interval = quando o intervalo do pico previsto tiver largura de { $width_fraction }
report_end_mobilization = { $target_fraction } do deslocamento de pico previsto
report_end_peak_drop = uma queda de { $drop_fraction } a partir do pico
report_ended_early = { $ending }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }. Os resultados são os dos estágios concluídos.
report_failure_criterion = { report_stages }, critério de ruptura: { CLAUSE($criterion) }.
report_file_digest = { $name }, SHA-256 do arquivo: { $digest }
report_finding = Estágio { $stage }: { CLAUSE($finding) }.
report_flooded = Antes do estágio { $stage }, a caixa foi inundada sob { NUMBER($normal_stress_kpa) }.
report_flooding_change = O corpo de prova { $swelled ->
        [yes] expandiu
       *[no] recalcou
    } { NUMBER($change_mm, decimals: 3) }{ $change_fraction ->
        [none] {""}
       *[other] , ou { NUMBER($change_fraction, decimals: 2) } de sua altura inicial
    }.
report_initial_area = As tensões referem-se à área inicial.
report_intervals = Os intervalos cobrem a dispersão dos corpos de prova em torno da reta{ $predicted ->
        [yes] , a incerteza de cada pico previsto
       *[no] {""}
    } e uma margem para o equipamento.
report_issued_despite_doubt = Foi emitido por este motivo: { $reason }
report_live_and_revised = A primeira previsão é a da parada. A revisada usa também o que foi cisalhado até a ruptura. A estimativa conjunta pondera todos os estágios e é a que entra na envoltória.
report_load = { $flooded ->
        [yes] inundação sob { NUMBER($normal_stress_kpa) }
       *[no] { NUMBER($normal_stress_kpa) }
    }
report_load_note = A { $loads }: { CLAUSE($note) }.
report_more_events = Há mais { $count } na exportação JSON.
report_no_deviation = Nenhum foi detectado.
report_no_dry_mass = A massa seca não foi informada, e por isso não há teor de umidade nem massa específica seca.
report_no_envelope = Não há envoltória de pico. { $reason }
report_no_events = Não foi registrada nenhuma falha, lacuna, advertência ou comando do operador.
report_no_standard_checked = O programa não verifica o ensaio segundo nenhuma norma: cabe ao laboratório confirmar.
report_paused = pausado pelo operador{ $for_min ->
        [none] {""}
       *[other] {" "}por { NUMBER($for_min, figures: 3) }
    }{ $is_shearing ->
        [yes] {" "}durante o cisalhamento
       *[no] , fora do cisalhamento
    }
report_predicted = { report_stages }: o pico é previsto, não medido.
report_prediction_method = Estes estágios foram parados antes da ruptura, e seus picos foram previstos a partir da curva ascendente (método: { WORD(LIST($methods, join: "and")) }). Os intervalos são a estimativa que o método faz do próprio erro.
report_rate_changed = a velocidade mudou durante o cisalhamento: { $steps }
report_rate_set = o operador ajustou a velocidade para { $rate_mm_per_min }
report_rate_step = { NUMBER($rate_mm_per_min) } a partir de { NUMBER($from_mm) }
report_rate_steps = Estágio { $stage }, velocidade: { $steps }.
report_readings_digest = { WORD($source) }, SHA-256 das leituras: { $digest }
report_replaces = Este substitui o certificado { $title }. { $correction }
report_scope = { $has_address ->
        [yes] Ensaiado no endereço acima, salvo indicação em contrário.{" "}
       *[no] {""}
    }Os resultados referem-se somente aos itens ensaiados.
report_shear_plane = O plano de cisalhamento foi formado sob { NUMBER($normal_stress_kpa) } por { $reversals } reversões rápidas a { NUMBER($rate_mm_per_min) }, { $steady ->
        [yes] até a resistência ficar estável
       *[no] e a resistência ainda não era estável
    }.
report_source = { WORD($source) } ({ COUNT($stages) ->
        [one] estágio
       *[other] estágios
    } { LIST($stages, join: "and") }):
report_stages = { COUNT($stages) ->
        [one] Estágio
       *[other] Estágios
    } { LIST($stages, join: "and") }
report_stop_reason = O estágio { $reason }
report_times_of_earlier_load = { report_stages }: o adensamento não pôde ser analisado, e por isso os tempos são os da última carga analisável do corpo de prova.

## residual

residual_not_steady = a { $normal_kpa }, sem resistência estável após { $count } percursos
residual_too_fast = seu percurso a { $rate_mm_per_min } foi rápido demais para drenar; o máximo é { NUMBER($drained_mm_per_min, figures: 3) }

## result

result_changing_load = Foram previstos picos enquanto a tensão normal variava, o que o método não considera. A envoltória sem correção contém só tensões medidas.
result_constant_stiffness = cisalhamento com rigidez normal constante
result_constant_volume = cisalhamento a volume constante
result_creep_holds = plano com patamares de fluência
result_criterion_failure_limit = Maior tensão cisalhante medida até o limite de ruptura
result_criterion_invalid = Nenhum: o estágio é inválido
result_criterion_largest = Maior tensão cisalhante medida
result_criterion_left_out = Nenhum: o estágio foi excluído
result_criterion_no_peak = Maior tensão cisalhante medida, sem pico
result_criterion_picked = Tensão cisalhante em um deslocamento escolhido de { NUMBER($at_mm) }
result_criterion_predicted = Pico PREVISTO, não medido: o estágio foi parado antes da ruptura
result_criterion_too_little_curve = Nenhum: parado antes da ruptura, com curva insuficiente para prever um pico
result_cycled = com ciclos antes do cisalhamento
result_deviation = { COUNT($stages) ->
        [one] Estágio
       *[other] Estágios
    } { LIST($stages, join: "and") }: { CLAUSE($departure) }.
result_ended_by_operator = encerramento pelo operador
result_files_unchecked = { LIST($files, join: "and") } foram registrados por outra máquina, e por isso seus sensores não foram verificados aqui.
result_found_stopped_early = { COUNT($curves) ->
        [one] A curva { LIST($curves, join: "and") } termina
       *[other] As curvas { LIST($curves, join: "and") } terminam
    } bem antes do limite de ruptura, ainda em subida ou sem pico claro, o que é tomado como parada antecipada.
result_gaps = as leituras têm lacunas
result_history = com um histórico de carga antes do cisalhamento
result_last_doubt = { SENTENCE($doubt) }
result_multistage = Ensaio em múltiplos estágios: um corpo de prova foi cisalhado sob mais de uma tensão normal. O método usual emprega um novo corpo de prova para cada uma, e a ISO 17892-10 não cobre ensaios em estágios.
result_no_peak = sem pico: a tensão ainda subia no fim da curva
result_normal_stress_unknown = a tensão normal ainda variava, e por isso seu valor na parada substitui o do pico
result_not_completed = O ensaio não foi concluído ({ WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }).
result_peak_uncertain = { COUNT($stages) ->
        [one] Estágio
       *[other] Estágios
    } { LIST($stages, join: "and") }: o pico previsto é incerto{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
result_plan_changed = O plano foi alterado durante { $source ->
        [none] o ensaio
       *[other] { WORD($source) }, que conta seus estágios a partir de 1
    }. { SENTENCE($change) }
result_predicted_under_changing_load = seu pico foi previsto enquanto a tensão normal variava
result_prediction_limit = Os picos foram previstos para um limite de ruptura de { NUMBER($limit_mm) }{ $knows_the_box ->
        [yes] .
       *[no] , pois o tamanho da caixa não foi informado.
    }
result_prediction_unsupported = nenhum estágio aprovado nas verificações foi cisalhado até a ruptura para apoiar sua previsão
result_recording_ended = No estágio { $stage } o registro acabou.
result_relaxation_holds = plano com patamares de relaxação
result_residual_above_peak = supera a resistência de pico, e por isso uma das duas está errada
result_residual_not_steady = A resistência a { NUMBER($normal_kpa, figures: 4) } ainda não era estável após { $traverses } percursos, e por isso a residual pode ser menor.
result_resumed = interrupção e posterior retomada
result_shear_load_held = a carga cisalhante foi mantida ao aplicar a carga normal seguinte
result_sheared_in_reverse = o retorno o cisalhou em sentido inverso, até { NUMBER($reverse_kpa) }
result_simulated = ENSAIO SIMULADO. Nenhum corpo de prova foi cisalhado em equipamento real, e estes resultados não servem para projeto.
result_source_unchecked = { WORD($source) } foi registrado por { $is_run ->
        [yes] uma versão anterior
       *[no] outra máquina
    }, e por isso seus sensores não foram verificados aqui.
result_stage_invalid = O estágio { $stage } é inválido e não entra em nenhuma envoltória.
result_stage_unfinished = O estágio { $stage } não foi concluído e não entra em nenhuma envoltória.
result_stage_without_peak = O estágio { $stage } tem curva insuficiente para prever um pico e não entra em nenhuma envoltória.
result_still_rising = { COUNT($stages) ->
        [one] Estágio
       *[other] Estágios
    } { LIST($stages, join: "and") }: ainda em subida no fim, e por isso a maior leitura pode ser baixa demais.
result_stopped_early = parada antes da ruptura. O pico é previsto, não medido
result_stress_control = cisalhamento com tensão controlada

## resume

resume_box_moved = a caixa moveu-se { NUMBER($moved_mm, sign: "always") }, além do último comando registrado
resume_box_ran_on = a caixa moveu-se { NUMBER($moved_mm, sign: "always") } desde a última leitura, segundo seu transdutor
resume_count_lost = o acionamento perdeu a contagem, mas o transdutor mostra que a caixa não se moveu
resume_count_reset = o acionamento recebeu novo zero, sem transdutor que mostrasse que a caixa não se movera
resume_drive_moved = o acionamento moveu-se { NUMBER($moved_mm, sign: "always") }, além do último comando registrado
resume_drive_trusted = o acionamento moveu-se { NUMBER($moved_mm, sign: "always") }, além do último comando registrado, e o operador retomou dali
resume_force_zeroed = { $sensor }: novo zero ({ NUMBER($by_n, decimals: 1, sign: "always") })
resume_gauge_moved = a caixa moveu-se { NUMBER($moved_mm, sign: "always") } segundo seu transdutor, além do último comando registrado
resume_gauge_not_following = o transdutor horizontal ainda não se moveu, embora o acionamento tenha avançado { NUMBER($for_mm) }
resume_gauge_zeroed = { $sensor }: novo zero ({ NUMBER($by_mm, decimals: 3, sign: "always") })
resume_height_changed = a altura do corpo de prova mudou { NUMBER($by_mm, sign: "always") } segundo seu transdutor
resume_load_lost = o equipamento perdeu a carga normal: { NUMBER($force_n) } em vez de { NUMBER($target_n) }
resume_load_too_high = a carga normal é { NUMBER($force_n) } em vez de { NUMBER($target_n) }
resume_refused = não é possível retomar: { $reason }. Nada foi movido. Tudo o que foi registrado está salvo, e o relatório traz os estágios concluídos.
resume_run_on_accepted = a caixa moveu-se { NUMBER($moved_mm, sign: "always") } desde a última leitura, segundo seu transdutor, e o ensaio foi retomado dali
resume_sensor_changed = { $seen }
resume_sensor_trusted = { $seen }, e o operador retomou sem alterar
resume_set_point_lost = o equipamento perdeu a carga normal: está ajustada em { NUMBER($held_n) } em vez de { NUMBER($target_n) }
resume_zero_assumed = { $note }, supondo que o valor não mudara de fato

## rig

rig_has_dead_weights = este equipamento é carregado com pesos
rig_load_beyond_limits = { $force_n } excede os limites do equipamento
rig_load_failed = A carga normal não foi aplicada: { $problem }.
rig_not_ready = O equipamento { $rig } não está pronto. { LIST($failures, join: " ") }
rig_set_point_changed = o valor de ajuste da carga normal é { NUMBER($held_n, decimals: 0) }, e não os { NUMBER($sent_n, decimals: 0) } enviados
rig_simulator_not_ready = O equipamento { $rig } não está pronto. { LIST($failures, join: " ") }

## run

run_command = { $command } (origem: { $source })
run_command_failed = um comando falhou inesperadamente: { $error }
run_disk_silent = o disco não responde
run_gap_of_unknown_length = Sem leituras por tempo desconhecido, pois o relógio do PC mudou
run_no_results = Sem resultados: { $error }
run_not_started = O ensaio não foi iniciado: { CLAUSE($reason) }.
run_program_shut_down = o programa foi encerrado
run_resumed = Retomado no estágio { $stage }
run_rig_not_ready = O equipamento { $rig } não está pronto: { $sensor } não fornece valor ({ $cause ->
        [none] sem resposta
       *[other] { $cause }
    }).
run_simulator = o simulador
run_stopped_before_start = parado antes de começar (origem: { $source })
run_trouble = { CLAUSE($cause) }
run_unexpected_error = erro inesperado { $kind }: { $error }

## sensor

sensor_channel = { $channel ->
        [shear_force_n] força cisalhante
        [normal_force_n] força normal
        [horizontal_mm] transdutor horizontal
        [vertical_mm] transdutor vertical
       *[drive_position_mm] posição do acionamento
    }
sensor_implausible = { $sensor }: { $value } é implausível
sensor_out_of_range = { $raw } está fora de sua faixa
sensor_problem = { $instrument }: { $problem }
sensor_role = { $role ->
        [shear_drive] o acionamento
        [shear_force] a célula de cisalhamento
        [normal_force] a célula de carga normal
        [normal_load] a carga normal
        [horizontal_gauge] o transdutor horizontal
        [vertical_gauge] o transdutor vertical
       *[other] { $role }
    }
sensor_tilt_unknown = um transdutor vertical não fornece valor

## service

service_unexpected_error = Ocorreu um erro inesperado. Os detalhes estão no registro.

## settlement

settlement_no_primary = Não aparece adensamento primário: terminou em cerca de um minuto, como em areia, ou foi pequeno demais para medir, ou as leituras terminam antes de 90 % dele.
settlement_too_few_readings = Há poucas leituras de recalque para mostrar o adensamento primário.

## source

source_demo = a demonstração
source_http = { $name ->
        [none] o operador
       *[other] { $name }
    }
source_mqtt = o operador
source_python = Python
source_signed_out = { $name }
source_terminal = o terminal

## specimen

specimen_no_voids = A massa específica seca não é menor que a dos grãos.
specimen_oversaturated = O grau de saturação é de { NUMBER($saturation_percent, decimals: 0) }.
specimen_wet_below_dry = Uma massa úmida é menor que a massa seca.

## stage

stage_casts_doubt = O estágio { $stage } torna duvidoso o que se segue: { LIST($reasons, join: "; ") }. Seu próprio pico passou nas verificações até agora.
stage_creep_hold_began = Mantendo { NUMBER($stress_kpa) } por { $duration_min }
stage_fall_before_stop = a tensão cisalhante caiu logo antes da parada, e a previsão se baseia nesse trecho
stage_gap_before_stop = as leituras foram interrompidas logo antes da parada, e a previsão se baseia nesse trecho
stage_harm_at_peak = o estágio { $stage } provavelmente levou o corpo de prova ao pico
stage_harm_on_return = o retorno após o estágio { $stage } aproximou-se da resistência do corpo de prova
stage_harm_past_peak = o estágio { $stage } cisalhou o corpo de prova além do pico
stage_hold_ended = O patamar de { $keep ->
        [displacement] relaxação
       *[stress] fluência
    } terminou em { NUMBER($at_mm, decimals: 3) } e { NUMBER($stress_kpa) }
stage_holds_missed = terminou com { $count } de seus patamares por fazer
stage_interval_not_reached = parou perto do pico antes de o intervalo ter largura de { NUMBER($width_fraction) }
stage_loaded_earlier = suportou { NUMBER($stress_kpa) } antes do cisalhamento, e por isso o pico pode ter sido ultrapassado então
stage_no_clear_peak = { $stop_reason ->
        [recording_ended] o registro
       *[travel_limit] o curso do acionamento
    } terminou sem pico claro, e por isso a resistência pode ser maior
stage_normal_stress_off = a tensão normal no cisalhamento foi de { $varied ->
        [yes] { NUMBER($minimum_kpa, unit: "none") } a { NUMBER($maximum_kpa) }
       *[no] { NUMBER($maximum_kpa) }
    }, e não os { $planned_kpa } planejados
stage_overconsolidated = o corpo de prova já suportou { $stress_kpa }, e por isso está sobreadensado
stage_past_peak = cisalhado além do pico, o que pode enfraquecer os estágios seguintes
stage_peak_too_low = o pico é apenas { NUMBER($ratio, decimals: 2) } da tensão normal, menos que em quase qualquer solo
stage_prediction_overdue = a previsão está atrasada
stage_prediction_unreliable = sua previsão não é confiável: { $doubt }
stage_relaxation_hold_began = Mantendo { NUMBER($at_mm, decimals: 3) }, a partir de { NUMBER($stress_kpa) }, por { $duration_min }
stage_too_little_curve = sua curva é insuficiente para prever um pico
stage_undrained = pode não ter sido drenado: a ruptura { $basis ->
        [predicted] teria levado
       *[measured] levou
    } { NUMBER($took_min, figures: 2) }, e a drenagem requer { NUMBER($needed_min, figures: 2) }
stage_verdict = O estágio { $stage } é { WORD($verdict) }: { LIST($reasons, join: "; ") }.
stage_warning = estágio { $stage }: { $warning }
stage_weakened = { $harm }, o que pode tê-lo enfraquecido
stage_weakens_later = { $harm }, o que pode enfraquecê-lo nos estágios seguintes

## station

station_test_interrupted = O ensaio está interrompido: { $reason }
station_unload = Descarregar (origem: { $source })

## step

step_failed_in_cycles = o corpo de prova rompeu nos ciclos, e por isso sua resistência não é mais a de pico
step_failed_in_history = o corpo de prova rompeu no histórico de carga, e por isso sua resistência não é mais a de pico
step_history_late = o histórico de carga levou { NUMBER($late_min, decimals: 1) } a mais que sua tabela
step_no_travel_to_release = a carga cisalhante não foi retirada após o estágio { $stage }: restam { NUMBER($stress_kpa) }. O acionamento está no fim do curso
step_normal_load_stuck = a carga normal não foi retirada: restam { NUMBER($force_n) }
step_preload = a tensão cisalhante indica { NUMBER($stress_kpa) } antes do cisalhamento
step_return_ended = O retorno termina a { NUMBER($short_mm) } do zero: a tensão cisalhante reversa é { NUMBER($reverse_kpa) }
step_shear_load_stuck = a carga cisalhante não foi retirada após o estágio { $stage }: restam { NUMBER($stress_kpa) }
step_vertical_gauge_stuck = o transdutor vertical não se moveu quando a carga normal mudou { NUMBER($by_fraction) }, e por isso não pode controlar essa carga

## stop

stop_reason_failure_limit = atingiu o limite de ruptura
stop_reason_fixed_displacement = atingiu o deslocamento planejado
stop_reason_narrow_interval = atingiu o intervalo pedido
stop_reason_operator = foi encerrado pelo operador
stop_reason_peak_passed = ultrapassou seu pico
stop_reason_recording_ended = chegou ao fim do registro
stop_reason_target_mobilization = atingiu a mobilização alvo
stop_reason_travel_limit = chegou ao fim do curso do acionamento

## switch

switch_name = { $switch ->
        [emergency_stop] o botão de emergência
        [forward_limit] o fim de curso dianteiro
       *[backward_limit] o fim de curso traseiro
    }
switch_pressed = { $switch } está acionado
switch_unreadable = não é possível ler { $switch } ({ $problem })

## system

system_asked_to_close = um pedido de encerramento
system_console_closed = o fechamento do console
system_interrupted = Interrompido.
system_log_off = um fim de sessão
system_shutdown = um desligamento
system_signal = { $name }
system_task_failed = Ocorreu um erro inesperado ({ $task }). O restante do trabalho continua.

## table

table_at = { $file }, { $place }
table_box = { NUMBER($length_mm, figures: 4, unit: "none") } x { NUMBER($width_mm, figures: 4) } retangular
table_box_given = Caixa: { $box }, conforme informado.
table_box_not_stated = o arquivo não indica o tamanho da caixa com sua unidade
table_box_of_one_size = { NUMBER($size_mm, figures: 4) } { $shape ->
        [circular] circular
       *[square] quadrada
    }
table_box_other_shape = a caixa do arquivo não tem a forma informada
table_box_out_of_range = o tamanho da caixa no arquivo não está claro, ou não está entre { NUMBER($minimum_mm, figures: 4, unit: "none") } e { $maximum_mm }
table_box_shape_unknown = o arquivo dá um tamanho, mas não se é lado ou diâmetro
table_box_sizes_disagree = os tamanhos da caixa no arquivo não concordam
table_box_stated = Caixa: { $box }, conforme o arquivo.{ $is_shape_assumed ->
        [yes] {" "}Só a área é indicada, e por isso a forma é suposta.
       *[no] {""}
    }
table_decimal_comma = Os números têm vírgula decimal.
table_footer = Omitido o rodapé, { $place }.
table_incomplete_reading = Omitida a última leitura, em { $place }: está incompleta.
table_missing_readings = Omissão de { NUMBER($count, grouping: "yes") } { $count ->
        [one] leitura
       *[other] leituras
    } sem valor em { LIST($columns, join: "or") }, em { $places }.
table_missing_values = { NUMBER($count, grouping: "yes") } { $count ->
        [one] leitura
       *[other] leituras
    } de { $column } sem valor, em { $places }. Usa-se o valor anterior.
table_not_shearing = Omitido { QUOTE($label) }, { $place }: não é cisalhamento.
table_numbers = { $more ->
        [0] { LIST($numbers, join: "and") }
       *[other] { $numbers } e mais { NUMBER($more, grouping: "yes") }
    }
table_other_headings = Omitida a tabela com outros cabeçalhos em { $place }.
table_place = { $sheet ->
        [none] {""}
       *[other] planilha { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] linha { $line },{" "}
    }{ $counts ->
        [row] linha
        [column] coluna
        [stage] estágio
        [value] valor
       *[line] linha
    } { $number }
table_places = { $sheet ->
        [none] {""}
       *[other] planilha { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] linha { $line },{" "}
    }{ $counts ->
        [row] linhas
        [column] colunas
        [stage] estágios
        [value] valores
       *[line] linhas
    } { $numbers }
table_range = { $first } a { $last }
table_remark = Omitida a observação { QUOTE($text) } em { $place }.
table_sheet = { $file }, planilha { QUOTE($sheet) }
table_short = Omitida a tabela curta em { $place }.
table_slow_channel = Uma célula vazia em { $column } recebe o valor anterior.
table_stress_from_name = A tensão normal é tirada de um nome, em { $place }.
table_stress_in_doubt = Omitida a tensão ou carga normal em { $place }: há dúvida sobre a unidade, o separador decimal ou a caixa.
table_stress_stated = Tensão normal: { NUMBER($stress_kpa, figures: 5) }, de { $place } em { $unit }.
table_stresses_unmatched = O arquivo indica { $stresses } tensões normais para { $curves } curvas, e por isso nenhuma é adotada.
table_text_found = Texto em { $encoding }, separado por { $name ->
        [tab] tabulações
        [semicolon] pontos e vírgulas
        [bar] barras
        [comma] vírgulas
        [space] espaços
       *[other] { QUOTE($separator) }
    }.

## test

test_emergency_stop = parada de emergência
test_gap = Sem leituras por { NUMBER($gap_s) }
test_state = O ensaio está { WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { $reason }
    }
test_suspended_too_long = { $reason }, já há { NUMBER($for_s) }

## text

text = { $text }
text_at = { $place }: { $message }
text_sentence = { SENTENCE($message) }

## tic

tic_acceleration_not_held = não mantém a aceleração enviada
tic_error = { $bit ->
        [1] uma falha do driver do motor
        [2] tensão de alimentação baixa demais
        [3] uma chave de corte acionada
        [4] uma entrada inválida
       *[8] a linha ERR ativa
    }
tic_had_error = teve { $error } e pode ter perdido passos
tic_has_error = tem { $error }
tic_invalid_state = enviou o estado { $state }, que nenhum Tic tem
tic_move_not_held = não mantém o movimento enviado
tic_not_recognised = não responde como um Tic
tic_stopped_abruptly = foi parado bruscamente e pode ter perdido passos
tic_switched_off = seu motor foi desligado e pode ter deslizado
tic_time_out_too_short = seu tempo limite de comando é { $timeout }
tic_wrong_control_mode = ignoraria uma parada
tic_wrong_error_response = iria a uma posição fixa se o PC falhasse
tic_wrong_step_mode = seu modo de passo não é o 1/{ $microsteps } do perfil

## uncertainty

uncertainty_allowance = Suposta. A próxima tabela mostra o que se conhece
uncertainty_apparatus = Os termos conhecidos do equipamento somam { NUMBER($known_fraction, decimals: 2) }, { $is_covered ->
        [yes] o que está dentro da margem.
       *[no] mais que a margem, e por isso os intervalos são estreitos demais.
    }{ $unknown_count ->
        [0] {""}
        [one] {" "}Um termo é desconhecido.
       *[other] {" "}{ $unknown_count } termos são desconhecidos.
    }
uncertainty_area = { $tolerance_mm ->
        [none] O tamanho da caixa não foi informado
       *[other] Seu tamanho é suposto exato em { $tolerance_mm }. Um erro altera ambas as tensões na mesma proporção, e por isso só muda c'
    }
uncertainty_budget = Cada efeito é o quanto essa fonte pode superestimar a resistência, no extremo de um intervalo de 90 %. É dado na média das tensões normais ensaiadas, { NUMBER($normal_kpa) }, onde a resistência é { NUMBER($strength_kpa) }. Os efeitos são maiores em direção à menor tensão normal.
uncertainty_calibration = { $error_n ->
        [none] Não consta calibração com seu erro máximo
       *[other] O erro máximo da calibração é { NUMBER($error_n, figures: 2) }, sem o de seu padrão
    }
uncertainty_intervals = Os intervalos de 90 % são { $cohesion_low_kpa ->
        [none] {""}
       *[other] { NUMBER($cohesion_low_kpa, unit: "none") } a { NUMBER($cohesion_high_kpa) } para c', e{" "}
    }{ NUMBER($low_deg, unit: "none") } a { NUMBER($high_deg) } para φ'.
uncertainty_lower_bound = Limite inferior: c' = { NUMBER($cohesion_kpa) }, φ' = { NUMBER($friction_angle_deg) }.
uncertainty_lower_bound_meaning = A resistência supera o limite inferior com probabilidade de 95 %, para tensões normais de { NUMBER($low_kpa, unit: "none") } a { NUMBER($high_kpa) }. É um limite inferior desta medição, e não o valor característico de uma norma de projeto.
uncertainty_no_budget = O método publicado não dá medida do próprio erro, e por isso este resultado não tem intervalos, limite inferior nem balanço de incerteza.
uncertainty_normal_load = { $is_measured ->
        [yes] A envoltória usa a carga medida, e por isso só restam os erros da célula de carga
       *[no] Não foi medida aqui, e adota-se a informada
    }
uncertainty_not_covered = O balanço não cobre a amostragem, a preparação do corpo de prova, a variabilidade do terreno nem o dano que um estágio cause ao seguinte.
uncertainty_prediction = { COUNT($stages) ->
        [0] Todos os picos foram medidos
        [one] O intervalo do pico previsto do estágio { LIST($stages) }
       *[other] Os intervalos dos picos previstos dos estágios { LIST($stages, join: "and") }, que em parte compartilham seus erros
    }
uncertainty_prediction_replaced = seu pico previsto é substituído pelo pico medido do estágio { $stage }
uncertainty_remedy = Mais um corpo de prova, cisalhado até a ruptura a { NUMBER($normal_kpa, figures: 4) }, { $replaced_stage ->
        [none] {""}
       *[other] substituiria a previsão do estágio { $replaced_stage } e{" "}
    }daria φ' com cerca de ±{ NUMBER($within_deg) }. { $is_enough ->
        [yes] Isso deve resolver a dúvida, se seu pico concordar com os demais.
       *[no] Restaria alguma dúvida.
    }
uncertainty_resolution = { $step_n ->
        [none] Seu menor passo não consta
       *[other] Seu menor passo é { NUMBER($step_n, figures: 2) }
    }
uncertainty_scatter = A dispersão de 211 amostras comerciais em torno de suas próprias retas, atualizada com { $count ->
        [one] este pico
       *[other] estes { $count } picos
    }
uncertainty_together = A raiz da soma de seus quadrados
uncertainty_zero = { $drift_n ->
        [none] Não foi verificado após cada estágio
       *[other] As verificações sem carga o encontraram dentro de { NUMBER($drift_n, decimals: 1) }
    }

## upload

upload_failure_limit = { $name }: o limite de ruptura é { $limit_mm }.

## validation

validation_no_box_stated = seus ensaios não indicam o tamanho da caixa
validation_not_used = { COUNT($stages) ->
        [one] O pico do estágio { LIST($stages, join: "and") } não foi previsto
       *[other] Os picos dos estágios { LIST($stages, join: "and") } não foram previstos
    } sob nenhuma das validações do laboratório.
validation_outside = Este ensaio está fora do alcance da validação { $number }: { LIST($differences, join: "; ") }.
validation_outside_angle = cobre φ' de { $low_deg } a { $high_deg }
validation_outside_box = cobre caixas de { $is_one ->
        [yes] { $high_mm }
       *[no] { $low_mm } a { $high_mm }
    }
validation_outside_hint = seus ensaios não receberam um deslocamento de pico esperado
validation_outside_procedure = { COUNT($stages) ->
        [one] o estágio { LIST($stages, join: "and") } foi cisalhado ou parado
       *[other] os estágios { LIST($stages, join: "and") } foram cisalhados ou parados
    } de outro modo
validation_outside_soil = { $soil ->
        [none] o tipo de solo deste ensaio não foi informado
       *[other] nenhum de seus solos consta como { WORD($soil) }
    }
validation_outside_stress = cobre tensões normais de { NUMBER($low_kpa, unit: "none") } a { NUMBER($high_kpa) }
validation_outside_target = o operador alterou a meta da parada
validation_outside_version = é do shearpilot { $validated }, e este ensaio usou a versão { $used }
validation_since_withdrawn = A validação { $number } foi retirada em { WORD($day) }.
validation_used = { COUNT($stages) ->
        [one] O pico do estágio { LIST($stages, join: "and") } foi previsto
       *[other] Os picos dos estágios { LIST($stages, join: "and") } foram previstos
    } sob a validação { $number } do laboratório, aprovada por { $who } em { WORD($day) }.

## verdict

verdict_all_left_out = Todos os estágios foram excluídos.
verdict_angle_uncertain = A envoltória é incerta demais: o intervalo de 90 % de φ' vai de { NUMBER($low_deg, unit: "none") } a { NUMBER($high_deg) }.
verdict_calibration_unchecked = As calibrações são tidas como corretas: uma célula de carga errada antes de ser carregada, ou um transdutor com escala errada desde o zero, pode passar despercebido.
verdict_ended_early = O ensaio está { WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_gain_unchecked = Nada mediu a força cisalhante uma segunda vez, e por isso uma mudança lenta no ganho de sua célula pode passar despercebida.
verdict_impossible_density = { COUNT($stages) ->
        [one] Estágio
       *[other] Estágios
    } { LIST($stages, join: "and") }: nenhum solo tem massa específica natural de { NUMBER($density_mg_m3) }.
verdict_impossible_envelope = Os picos dão uma envoltória que nenhum solo tem, e por isso ao menos um está errado.
verdict_no_horizontal_gauge = Não há transdutor horizontal, e por isso um deslizamento ou erro de contagem do acionamento pode passar despercebido.
verdict_no_normal_load_cell = A carga normal não foi medida, e por isso uma carga perdida ou errada pode passar despercebida.
verdict_no_vertical_gauge = Não há transdutor vertical, e por isso o adensamento e a variação de volume não foram acompanhados.
verdict_none_measured = Nenhum estágio foi cisalhado até a ruptura, e por isso nenhum pico medido apoia os previstos.
verdict_not_finished = O ensaio não foi concluído{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_peaks_scattered = Os picos ficam longe de uma reta.
verdict_residual_doubtful = A resistência residual a { NUMBER($normal_kpa, figures: 4) } é duvidosa: { LIST($reasons, join: "; ") }.
verdict_residual_not_steady = ainda não era estável
verdict_run_by_hand = O motor foi operado à mão, e por isso nada comparou com ele o percurso do transdutor horizontal.
verdict_stage_doubtful = O estágio { $stage } é duvidoso: { LIST($reasons, join: "; ") }.
verdict_stage_invalid = O estágio { $stage } é inválido e foi excluído da envoltória: { LIST($reasons, join: "; ") }.
verdict_stage_unchecked = { COUNT($stages) ->
        [one] O estágio { LIST($stages, join: "and") } foi executado
       *[other] Os estágios { LIST($stages, join: "and") } foram executados
    } por uma versão que não comparava seus sensores entre si.
verdict_strength_uncertain = A envoltória é incerta demais: a { NUMBER($normal_kpa) }, o intervalo de 90 % da resistência vai de { NUMBER($low_kpa, unit: "none") } a { NUMBER($high_kpa) }.
verdict_stress_ratio_rises = Os estágios se contradizem: a razão entre o pico e a tensão normal é { NUMBER($by_fraction) } maior no estágio { $higher_stage } que no { $lower_stage }, embora raramente cresça com a tensão normal.
verdict_summary = Parecer: { $verdict ->
        [sound] APROVADO NAS VERIFICAÇÕES
        [doubtful] DUVIDOSO
        [invalid] INVÁLIDO
       *[none] NENHUM
    }. { COUNT($reasons) ->
        [0] As verificações das leituras, do procedimento e do resultado não acharam motivo de dúvida.
       *[other] { LIST($reasons, join: " ") }
    }
verdict_zero_unchecked = O zero da célula de cisalhamento não pôde ser verificado após { COUNT($stages) ->
        [one] o estágio
       *[other] os estágios
    } { LIST($stages, join: "and") }, e por isso sua deriva pode passar despercebida.

## watch

watch_file_not_answering = { $path }: seu disco ou rede não responde. Aguardando.
watch_file_unreadable = { $path }: { $cause }. Aguardando.
watch_log_is_back = O registro voltou a ser acompanhado.
watch_normal_stress_assumed = sua tensão normal é desconhecida, e por isso usa-se a do estágio anterior
watch_old_readings = O registro já contém { $count } leituras. São omitidas, exceto um cisalhamento ainda em curso.
watch_other_box = o registro indica uma caixa de { $box }, que não é a do plano
watch_no_log_yet = { $path } ainda não contém nenhum registro. Aguardando.
watch_other_file = Agora acompanhando { $path }.
watch_other_normal_stress = o registro tem tensão normal de { NUMBER($logged_kpa) }, e não os { $planned_kpa } planejados
watch_resumed = O registro volta a ser acompanhado de onde parou.
watch_sheared_before = foi reiniciado após ser cisalhado até { NUMBER($at_mm) }
watch_stage_began = O estágio { $stage } { $again ->
        [yes] recomeçou
       *[no] começou
    } sob { NUMBER($normal_stress_kpa, figures: 4) }. { $to_failure ->
        [yes] Vai até a ruptura.{" "}
       *[no] {""}
    }O limite de ruptura é { $limit_mm }.
watch_stop = O estágio { $stage } { $reason }, com a caixa em { NUMBER($at_mm) }.
watch_stop_now = { $call } Desde então a caixa moveu-se { NUMBER($beyond_mm) }.
watch_stopped = sua parada { $in_time ->
        [yes] foi pedida
       *[no] era devida, mas não foi pedida a tempo,
    } em { NUMBER($called_mm) }, e o equipamento parou em { NUMBER($at_mm) }
watch_stopped_uncalled = o equipamento parou em { NUMBER($at_mm) }, antes de sua parada ser pedida
watch_unchecked_box = Não foi informada caixa quadrada ou circular, e por isso supõe-se uma de { $size_mm }.
watch_unchecked_frame = O equipamento funcionou com seu próprio programa, e as leituras vêm de seu registro. Seus sensores não foram comparados entre si, e o adensamento não foi acompanhado.
watch_unchecked_normal_stress = O registro não tem leituras da carga normal, e por isso uma carga perdida ou errada pode passar despercebida.
watch_unchecked_rate = { $is_stated ->
        [yes] A velocidade de cisalhamento é a planejada, e não foi medida.
       *[no] A velocidade de cisalhamento é desconhecida, e por isso a drenagem não foi verificada.
    }

## workbook

workbook_found = Uma pasta de trabalho do Excel.
workbook_hidden_sheet = Omitida a planilha oculta { QUOTE($sheet) }.
workbook_sheet_without_curve = Nenhuma curva foi encontrada na planilha { QUOTE($sheet) }.

## zero

zero_corrected = o zero da célula de cisalhamento deslocara-se { NUMBER($by_n, decimals: 1, sign: "always") } { $is_before ->
        [yes] antes do cisalhamento, e foi corrigido
       *[no] ao retirar a carga, e foi corrigido dali em diante
    }
zero_drifted = o zero da célula de cisalhamento derivara { NUMBER($by_n, decimals: 1, sign: "always") } { $is_before ->
        [yes] antes do cisalhamento
       *[no] ao retirar a carga
    }
zero_not_found = a carga cisalhante não desapareceu onde sua célula indicava zero, nem a menos de { NUMBER($by_n) } disso
zero_still_drifting = o zero da célula de cisalhamento derivava antes do cisalhamento, rápido o bastante para mover-se { NUMBER($by_n, sign: "always") } desde então, e não pôde ser verificado de novo

## word

word-aborted = abortado
word-allowance-for-the-apparatus = Margem para o equipamento
word-area-of-the-box = Área da caixa
word-assumed = adotada
word-by-the-gauge = pelo transdutor
word-checks-passed = Aprovado nas verificações
word-clayey-gravel = pedregulho argiloso
word-clayey-sand = areia argilosa
word-clayey-sand-with-gravel = areia argilosa com pedregulho
word-clean-gravel = pedregulho limpo
word-clean-sand = areia limpa
word-completed = concluído
word-constant-load = carga constante
word-constant-stiffness = rigidez constante
word-constant-volume = volume constante
word-degree-x = grau { $x }
word-dense = compacto
word-dense-x = { WORD($x) } (estado compacto)
word-displacement = deslocamento
word-doubt = dúvida
word-doubtful = duvidoso
word-due-x = vence em { WORD($x) }
word-fault = falha
word-faulted = parado por falha
word-firm = médio
word-firm-x = { WORD($x) } (estado médio)
word-gap = lacuna
word-hold = patamar
word-horizontal-gauge = transdutor horizontal
word-idle = inatividade
word-interrupted = interrompido
word-interval = intervalo
word-invalid = inválido
word-job = serviço
word-lean-clay = argila de baixa plasticidade
word-left-out = excluído
word-linear = linear
word-link = conexão
word-location = local
word-log = registro
word-loose = fofo
word-loose-x = { WORD($x) } (estado fofo)
word-measured = medido
word-medium-dense = medianamente compacto
word-medium-dense-x = { WORD($x) } (estado medianamente compacto)
word-mobilization = mobilização
word-new-zero = novo zero
word-none = nenhuma
word-normal = normal
word-normal-force = força normal
word-normal-load = carga normal
word-normal-load-cell-calibration = Célula normal, calibração
word-normal-load-cell-resolution = Célula normal, resolução
word-operator = operador
word-paused = pausado
word-peak = pico
word-picked = escolhido
word-plan = plano
word-plastic-clay = argila de alta plasticidade
word-predicted = previsto
word-prediction = Previsão
word-project = projeto
word-published = publicado
word-ready = pronto
word-release = descarga
word-remoulded = remoldado
word-replaced = substituído
word-resumed = retomada
word-return = retorno
word-robust = robusto
word-run-x = Ensaio { $x }
word-running = em andamento
word-sample = amostra
word-sand-with-gravel = areia com pedregulho
word-scatter-of-specimens = Dispersão dos corpos de prova
word-shear = cisalhamento
word-shear-drive = acionamento de cisalhamento
word-shear-force = força cisalhante
word-shear-load-cell-calibration = Célula de cisalhamento, calibração
word-shear-load-cell-resolution = Célula de cisalhamento, resolução
word-silt = silte
word-silty-gravel = pedregulho siltoso
word-silty-sand = areia siltosa
word-silty-sand-with-gravel = areia siltosa com pedregulho
word-soft = mole
word-soft-x = { WORD($x) } (estado mole)
word-soil = solo
word-soil-type = tipo de solo
word-spike = valor espúrio
word-stage = estágio
word-state = estado
word-stiff = rijo
word-stiff-x = { WORD($x) } (estado rijo)
word-stop = parada
word-stop-missed = parada perdida
word-stress = tensão
word-submerged = submerso
word-suspended = suspenso
word-the-file = O arquivo
word-the-instrument-s = a do instrumento
word-tilt = inclinação
word-together = Em conjunto
word-undated = sem data
word-undisturbed = indeformado
word-verdict = parecer
word-vertical = vertical
word-vertical-gauge = transdutor vertical
word-very-dense = muito compacto
word-very-dense-x = { WORD($x) } (estado muito compacto)
word-very-loose = muito fofo
word-very-loose-x = { WORD($x) } (estado muito fofo)
word-very-soft = muito mole
word-very-soft-x = { WORD($x) } (estado muito mole)
word-very-stiff = muito rijo
word-very-stiff-x = { WORD($x) } (estado muito rijo)
word-waiting = em espera
word-warning = advertência
word-within-x = erro de até { WORD($x) }
word-zero-of-the-shear-load-cell = Zero da célula de cisalhamento
