### German. Written by a language model, and not checked by a native speaker.

## alarm

alarm_watch_ended = { $reason }

## amendment

amendment_cohesion_fixed = Die Schergerade ist mit c' = 0 angepasst.
amendment_left_out = in der Schergeraden nicht berücksichtigt
amendment_peak_picked = die Spannung bei { NUMBER($at_mm) } gilt als Spitzenwert
amendment_picked_before_failure = sie wurde vor dem Bruch angehalten, daher liegt die gewählte Spannung unter der Festigkeit
amendment_straight_part = der gerade Abschnitt wurde von Hand gewählt, von { NUMBER($from_min, figures: 6, unit: "none") } bis { $to_min }
amendment_with_reason = { $amendment }. { $reason }

## ascii

ascii_command_rejected = es antwortete auf { QUOTE($command) } mit { $reply }
ascii_decimals_changed = es sendete { $reply }, mit anderen Dezimalstellen als zuvor
ascii_neither_yes_nor_no = es sendete { $reply } statt { QUOTE($yes) } oder { QUOTE($no) }
ascii_wrong_format = es sendete { $reply } statt { QUOTE($expected) }
ascii_wrong_identity = es meldet sich als { $reply }

## command

command_end_stage = Stufe beenden
command_extend_consolidation = Konsolidation um { $by_min } verlängern
command_set_rate = Geschwindigkeit auf { $rate_mm_per_min } setzen
command_set_target = Ziel auf { $target_fraction } setzen
command_to_abort = Abbrechen
command_to_confirm = { $prompt_id ->
        [none] Bestätigen
       *[other] Aufforderung { $prompt_id } bestätigen
    }
command_to_continue = Fortsetzen
command_to_emergency_stop = Not-Halt
command_to_pause = Pause

## consolidation

consolidation_ended_by_operator = vom Bediener beendet
consolidation_load_not_reached = die Normallast wurde nicht erreicht: die Normalkraft zeigt { NUMBER($force_n) } statt { NUMBER($target_n) }
consolidation_no_readings = keine vertikalen Messwerte
consolidation_timed_out = das Ende der Primärkonsolidation war nach { NUMBER($after_min, figures: 4) } nicht erkennbar
consolidation_unfinished = { $flooded ->
        [yes] Fluten
       *[no] Konsolidation
    } bei { $stress_kpa }: { $reason }
consolidation_wrong_weights = die Normalkraft zeigt { NUMBER($force_n) } statt { NUMBER($target_n) }

## correction

correction_area = Beide Spannungen sind auf die abnehmende Scherfläche bezogen.
correction_box_friction = Die Gerätereibung von { $friction_n } ist von der Scherkraft abgezogen.
correction_from_frame_check = { CLAUSE($correction) }, gemessen bei der Geräteprüfung vom { WORD($date) }.
correction_horizontal_compliance = Die horizontale Nachgiebigkeit des Geräts von { $compliance_mm_per_kn } ist vom Scherweg abgezogen.
correction_of_one_source = { WORD($source) }: { $correction }
correction_vertical_compliance = Die vertikale Nachgiebigkeit des Geräts von { $compliance_mm_per_kn } ist von der Setzung abgezogen.

## curves

curves_at_rest = Ausgelassen: { $place }. Die Scherbüchse steht, fährt zurück oder ist zwischen zwei Stufen.
curves_box_still = { $count } Messwerte aus { $file } ausgelassen, bei denen die Scherbüchse steht.
curves_clipped = die Scherspannung bleibt bei { NUMBER($peak_kpa, figures: 4) }, wie am Messbereichsende eines Kraftaufnehmers oder Loggers, daher kann der Spitzenwert höher gewesen sein
curves_displacement_sign_changed = Der Scherweg zählt abwärts, daher wurde sein Vorzeichen umgekehrt.
curves_doubt = Kurve { $number }, bei { $place }: { SENTENCE($doubt) }
curves_gap_at_peak = Neben dem größten Messwert fehlt einer ({ $place }), daher kann der Spitzenwert höher gewesen sein.
curves_load_in_steps = { $column } steigt stufenweise wie die Last eines Oedometers
curves_lone_peak = Der größte Messwert ({ $place }) liegt weit über allen anderen.
curves_new_curve = Der Scherweg beginnt bei { $place } neu; das gilt als neue Kurve.
curves_newest_first = Der neueste Messwert steht zuerst, daher wurden die Zeilen von unten gelesen.
curves_normal_stress_drifts = Die Normalspannung ({ $place }) ändert sich von { NUMBER($start_kpa, figures: 4, unit: "none") } auf { NUMBER($peak_kpa, figures: 4) } am Spitzenwert. Der zweite Wert gilt.
curves_normal_stress_is_marker = Die Normalspannung ({ $place }) ist { $normal_kpa }, was Logger als Überlastkennung schreiben.
curves_normal_stress_jumps = Die Normalspannung springt bei { $place }, das Abscheren läuft aber weiter. Das gilt als neue Stufe.
curves_not_zeroed = die Scherspannung zeigt vor dem Abscheren { NUMBER($stress_kpa, figures: 4) }, daher kann der Nullpunkt des Kraftaufnehmers falsch sein
curves_only_settlement = der einzige Weg ist { $column }, wie im Oedometer
curves_other_test = der Titel nennt { QUOTE($word) }
curves_padding = Ausgelassen: { $place }. Die Scherspannung ist dort 0, wie bei einer aufgefüllten kürzeren Kurve.
curves_place = Kurve { $number }: { $place }.
curves_restarted = Ausgelassen: { $place }. Das Abscheren wurde abgebrochen und neu begonnen.
curves_settlement_as_displacement = { $column } ist nur die Setzung unter der Normallast, wie im Oedometer
curves_shear_sign_changed = Die Scherwerte sind negativ, daher wurde ihr Vorzeichen umgekehrt.
curves_spikes = { NUMBER($count, grouping: "yes") } { $count ->
        [one] Messwert
       *[other] Messwerte
    } { $channel ->
        [displacement] des Scherwegs
        [normal] der Normalspannung
        [vertical] des Vertikalwegs
       *[shear] der Scherspannung
    } ausgelassen ({ $places }): Ausreißer oder Überlastkennung ({ NUMBER($value, figures: 5) }).
curves_stopped_early = Kurve { $number } wurde vor ihrem Spitzenwert angehalten, daher ist ihr größter Messwert kein Spitzenwert.
curves_stray_readings = Ausgelassen: { $place }. Der Scherweg fällt zurück und läuft dann weiter.
curves_stress_given = Normalspannung: wie angegeben.
curves_title_disagrees = Der Titel ({ $place }) nennt { NUMBER($stated_kpa, figures: 4) }, die Spalte enthält aber { NUMBER($measured_kpa, figures: 4) }. Die Spalte gilt.
curves_triaxial_column = { $column } gehört zu einer Triaxial- oder Kompressionszelle
curves_unloaded_before_peak = Die Scherlast wird bei { $place } vor dem Spitzenwert entlastet.
curves_unsheared_table = Tabelle bei { $place } ausgelassen: { $reason }.
curves_unusual_peak = Ein Spitzenwert von { NUMBER($peak_kpa, figures: 4) } ist für Boden ungewöhnlich.
curves_unusual_ratio = Ein Spitzenwert von { NUMBER($peak_kpa, figures: 4) } unter { NUMBER($normal_kpa, figures: 4) } ist für Boden ungewöhnlich.
curves_zeroed = Der Scherweg ({ $place }) zählt ab seinem ersten Messwert, { NUMBER($zero_mm, figures: 4) }.

## drive

drive_beyond_travel = { $position_mm } liegt außerhalb des Fahrwegs
drive_enable_dropped = sein Freigabesignal ist abgefallen
drive_far_from_target = er steht { NUMBER($distance_mm, decimals: 2) } vom Ziel entfernt, mehr als ein kurzer Fahrschritt
drive_invalid_rate = { $rate_mm_per_min } ist keine gültige Geschwindigkeit
drive_is_manual = der Motor dieses Geräts wird von Hand bedient
drive_last_stop_unconfirmed = Der Antrieb hat seinen letzten Halt nicht bestätigt
drive_move_failed = Der Antrieb hat einen Fahrbefehl nicht angenommen: { $problem }.
drive_no_answer = keine Antwort
drive_no_gauge = der horizontale Wegaufnehmer liefert keinen Wert
drive_no_zero_command = sein Profil hat dafür keinen Befehl
drive_problem = Antrieb: { $problem }
drive_restarted = seine Steuerung hat neu gestartet und kann ihre Position verloren haben
drive_restarted_before_move = seine Steuerung hat neu gestartet
drive_restarted_on_opening = { $instrument } hat beim Öffnen der Schnittstelle neu gestartet, daher zählen die Fahrweggrenzen ab der jetzigen Position.
drive_still_moving = er bewegt sich nach einem Halt noch
drive_stop_came_first = ein Halt kam zuvor
drive_stop_failed = Der Antrieb hat einen Halt nicht bestätigt: { $problem }.
drive_stop_under_way = ein Halt läuft noch
drive_zero_failed = Der Nullpunkt des Antriebs wurde nicht gesetzt: { $problem }.

## ds7

ds7_found = Ein Export von ELE DS7: mm, und N auf die Anfangsfläche bezogen, sofern keine anderen Einheiten angegeben sind.
ds7_missing_readings = { NUMBER($count, grouping: "yes") } { $count ->
        [one] Messwert
       *[other] Messwerte
    } ohne Wert ausgelassen ({ $places }).
ds7_normal_stress = Normalspannung: Stress Applied, umgerechnet mit Weight Applied, wo dies zum Abscheren geändert wurde.
ds7_restarted = { $count } Messwerte bei { $place } ausgelassen: das Abscheren wurde neu begonnen.
ds7_short_shear = Abscheren bei { $place } ausgelassen: zu wenige Messwerte.
ds7_vertical_sign = Ein steigender Vertikalwert bedeutet { $sense ->
        [compression] Zusammendrückung
       *[dilation] Dilatanz
    }.

## encoding

encoding_hint = { $encoding ->
        [none] {""}
       *[other] {" "}Die Datei wurde als { $encoding } gelesen.
    }
encoding_unread_column = { $column } ausgelassen, da die Überschrift nicht verstanden wurde.{ $hint }

## envelope

envelope_cohesion_about_zero = Die Kohäsion ist negativ ({ NUMBER($cohesion_kpa) }), null liegt aber in ihrem Intervall.
envelope_few_stresses = Die Schergerade beruht auf nur { $count ->
        [one] einer Normalspannung
       *[other] zwei Normalspannungen
    }; üblich sind mindestens drei.
envelope_negative_cohesion = Die Kohäsion ist negativ ({ NUMBER($cohesion_kpa) }), was bei keinem Boden vorkommt.
envelope_no_load = Es gibt keinen Spitzenwert unter einer Normalspannung und daher keine Schergerade.
envelope_no_usable_peak = Keine Stufe ergab einen verwertbaren Spitzenwert.
envelope_not_rising = Die Festigkeit steigt nicht mit der Normalspannung.
envelope_one_stress = Aus einer Normalspannung ({ NUMBER($normal_kpa, figures: 4) }) lassen sich nicht c' und φ' zugleich bestimmen.
envelope_one_usable_stress = Nur bei einer Normalspannung gibt es einen verwertbaren Spitzenwert; c' und φ' erfordern mindestens zwei.
envelope_poor_fit = Die Punkte liegen weit von der Geraden (R² = { NUMBER($r_squared, decimals: 2) }).
envelope_residual_warning = Restscherfestigkeit: { $warning }
envelope_unusual_strength = Die Festigkeit ist für Boden unter diesen Normalspannungen ungewöhnlich.

## frame

frame_backlash = Umkehrspiel: { NUMBER($backlash_mm, decimals: 3) }
frame_box_friction = Gerätereibung: { NUMBER($friction_n, decimals: 1) }
frame_check_of_other_box = Das Gerät wurde mit einer anderen Scherbüchse als dieser von { $box_mm } geprüft, daher entfallen einige Korrekturen.
frame_check_old = Die Korrekturen stammen aus einer Geräteprüfung vom { WORD($date) }, die über ein Jahr zurückliegt.
frame_checked_on = Geräteprüfung vom { WORD($date) }{ $box_mm ->
        [none] {""}
       *[other] , mit der Scherbüchse von { $box_mm }
    }:
frame_compliance = Horizontale Nachgiebigkeit: { NUMBER($compliance_mm_per_kn) }{ $hysteresis_mm ->
        [none] {""}
       *[other] , mit { NUMBER($hysteresis_mm, decimals: 3) } Hysterese
    }
frame_never_checked = Es lag keine Prüfung der Nachgiebigkeit und Reibung des Geräts vor.
frame_sensor = Rauschen ({ $sensor }): { NUMBER($noise, figures: 2) }{ $resolution ->
        [none] {""}
       *[other] , in Schritten von { NUMBER($resolution, figures: 2) }
    }
frame_vertical_compliance = Vertikale Nachgiebigkeit: { NUMBER($compliance_mm_per_kn) }

## grbl

grbl_asleep = Grbl ist im Ruhezustand
grbl_cannot_set_zero = Grbl zählt ab der Einschaltposition
grbl_check_mode = Grbl ist im Prüfmodus
grbl_door_open = die Schutztür von Grbl ist offen
grbl_door_was_opened = die Schutztür von Grbl wurde geöffnet
grbl_fluidnc_too_old = dieses FluidNC gibt seine Einstellungen nicht aus
grbl_hard_limit = Grbl hat an einem Endschalter angehalten
grbl_held = der Vorschubhalt von Grbl wurde gedrückt
grbl_hold_pressed = der Vorschubhalt von Grbl ist gedrückt
grbl_invalid_status = es sendete { $reply }, was kein Status von Grbl 1.1 ist
grbl_limit_pressed = der Endschalter von Grbl ist betätigt
grbl_locked = Grbl ist gesperrt, durch einen Endschalter oder mangels Referenzfahrt
grbl_move_cancelled = Grbl hat eine Fahrt vorzeitig beendet, wie bei gedrücktem Vorschubhalt
grbl_no_position = sein Status enthält keine Maschinenposition in mm
grbl_not_recognised = es meldet sich nicht als Grbl 1.1 oder FluidNC
grbl_rejected = Grbl hat { $command } abgelehnt: { $error ->
        [8] nicht im Leerlauf
        [9] gesperrt
        [15] das Ziel liegt außerhalb der Softwaregrenzen
       *[other] { $reply }
    }
grbl_reset_pressed = die Reset-Taste von Grbl ist gedrückt
grbl_setting_wrong = ${ $number } ist { $value }, { $effect ->
        [work_positions] daher werden Werkstückpositionen gemeldet
        [inches] daher wird in Zoll gemeldet
        [coarse_steps] gröber als der Schritt des Profils
        [slow_rate] zu langsam für die Höchstgeschwindigkeit
        [slow_braking] daher dauert ein Halt aus der Höchstgeschwindigkeit über { $braking_s }
        [releases_motor] daher wird der Motor nach jeder Fahrt stromlos
       *[no_hard_limits] daher hält ein Endschalter den Motor nicht an
    }
grbl_settings_incomplete = seine Liste der Einstellungen ist unvollständig
grbl_settings_wrong = { LIST($settings, join: ". ") }
grbl_silent = { $problem }
grbl_silent_after_alarm = es antwortet seit einem Alarm nicht mehr
grbl_still_moving = Grbl fährt noch
grbl_unexpected_state = Grbl ist durch einen fremden Befehl im Zustand { $state }

## heading

heading_ambiguous_loads = { $first } und { $second } sind mehrdeutig: jede kann die Scher- oder die Normallast sein.
heading_channel_left_out = { $column } ausgelassen: die Einheit ist unklar oder erfordert die Maße der Scherbüchse.
heading_column = Spalte { $number }{ $text ->
        [none] {""}
       *[other] {" "}{ QUOTE($text) }
    }
heading_loads_alike = Scherlast: { $doubt } Sie steigen und fallen gemeinsam, daher gelten beide als Scherlast.
heading_not_found = die Spalte { QUOTE($name) } ({ WORD($role) }) ist nicht unter { COUNT($columns) ->
        [0] den Spalten
       *[other] { $columns }
    }.
heading_pair_left_out = { $displacement } und { $shear } ausgelassen.
heading_read_as = { $quantity ->
        [displacement] Scherweg
        [shear] Scherlast
        [vertical] Vertikalweg
       *[normal] Normallast
    }: { $column }, in { $unit }{ $is_given ->
        [yes] {" "}(wie angegeben)
       *[no] {""}
    }{ $kind ->
        [force] , auf die Anfangsfläche bezogen
        [strain] {" "}der Länge der Scherbüchse
       *[other] {""}
    }.
heading_several_columns = als Spalte ({ WORD($role) }) kommen in Frage: { COUNT($columns) ->
        [0] alle Spalten
       *[other] { LIST($columns, join: "or") }
    }.
heading_stage_column = Stufe oder Phase: { $column }.
heading_unit_option = die Einheit ({ WORD($quantity) }, etwa { $is_length ->
        [yes] mm oder in
       *[no] kPa, psi, N oder kgf
    })
heading_vertical_left_out = Vertikalweg ausgelassen: { $problem }
heading_vertical_sign = Ein steigender Vertikalwert bedeutet { $sense ->
        [compression] Zusammendrückung
       *[dilation] Dilatanz
    }, { $basis ->
        [option] wie angegeben
        [heading] laut Überschrift
       *[assumption] als Annahme
    }.

## import

import_doubtful_stage = Stufe { $stage } ist zweifelhaft.
import_export_found = Ein Export von shearpilot: das Abscheren jeder Stufe, mit den Korrekturen des Plans.
import_export_result = Das Ergebnis ist das des Versuchs selbst, wie sein CSV-Export es enthält. Plan, Ereignisse und Kalibrierungen enthält der Export nicht.
import_invalid_stage = Stufe { $stage } ausgelassen: sie ist ungültig.
import_no_clear_peak = Kurve { $number } endet weit vor dem Grenzscherweg ohne klaren Spitzenwert; sie kann in einer Senke oder einem Stillstand angehalten worden sein.
import_note = { $file }: { $note }
import_run_found = Ein Versuch von shearpilot: das Abscheren jeder Stufe, mit Korrekturen und Normalspannung des Plans.
import_run_thinned = Eine lange Stufe ist ausgedünnt; ihr größter Messwert bleibt erhalten.
import_short_stage = Stufe { $stage } ausgelassen: zu wenige Messwerte.
import_simulated = Der Versuch war simuliert.
import_still_rising = Kurve { $number } steigt an ihrem Ende noch, weit vor dem Grenzscherweg, daher ist ihr größter Messwert kein Spitzenwert.

## label

label_after = Nachher
label_afterwards = { $then ->
        [return_to_zero] Richtung null zurückfahren und entlasten
        [release] Scherlast entlasten
       *[hold] Scherlast halten
    }
label_all_peaks_measured = alle Spitzenwerte gemessen
label_amendments = Änderungen und Freigabe
label_apparatus = Prüfgerät
label_apparatus_and_calibration = Prüfgerät und Kalibrierung
label_as_received = Anlieferzustand
label_authorized_by = Freigegeben von
label_auxiliary_sensors = Zusatzsensoren
label_basis = Grundlage
label_before = Vorher
label_box_offset_at_start = Versatz zu Beginn
label_box_with_gap = { $size }, Spalt { $gap }
label_bulk_density = Feuchtdichte
label_calibration = Kalibrierung
label_caption_consolidation = Setzung unter jeder Last, über der Wurzel und dem Logarithmus der Zeit.
label_caption_curves = Scherspannung über dem Scherweg.
label_caption_curves_and_vertical = Scherspannung und Vertikalweg über dem Scherweg. Dilatanz ist nach oben aufgetragen.
label_caption_cycles = Die Zyklen vor dem Abscheren.
label_caption_envelope = Scherspannung über der Normalspannung, in gleichem Maßstab. Kreise sind gemessene Spitzenwerte.
label_caption_predicted = Rauten sind prognostizierte Spitzenwerte mit ihren 90-%-Intervallen; Quadrate sind die Haltepunkte.
label_caption_sensors = Über den ganzen Versuch. Wegaufnehmer wie abgelesen; die Verkippung zählt ab dem Einbau.
label_caption_stress_paths = Normalspannung beim Abscheren, und die Spannungspfade in gleichem Maßstab.
label_caption_time = Über der Zeit. Nach einer Belastungsgeschichte zählt der Scherweg wieder ab null.
label_caption_times = Die Punkte markieren t₉₀ (links) und t₅₀ (rechts).
label_caption_traverses = Die Vorwärtsfahrten, eine nach der anderen.
label_certificate_number = { $number }, Revision { $revision }
label_certificate_title = Prüfzeugnis Direktscherversuch
label_checked_by = Geprüft von
label_client = Auftraggeber
label_compression = Zusammendrückung
label_compression_at_peak = Setzung am Spitzenwert
label_compression_short = Setzung
label_condition = Zustand
label_consolidation = Konsolidation
label_consolidation_t90 = Konsolidation, t₉₀
label_cv_log_time = cᵥ, log t
label_cv_root_time = cᵥ, √t
label_cycles = Zyklen
label_depth = Tiefe
label_description = Beschreibung
label_deviations = Abweichungen vom üblichen Verfahren
label_deviations_from_standard_method = Abweichungen vom Standardverfahren
label_direct_shear = Direktscherversuch
label_doubts = Dieses Ergebnis hat die Kontrollen nicht bestanden
label_draft = ENTWURF, NICHT FREIGEGEBEN
label_drainage_needs = Dränung erfordert
label_dry_density = Trockendichte
label_dry_mass = Trockenmasse
label_duration = Dauer
label_effect = Einfluss
label_elapsed = Zeit (h:min:s)
label_end_of_certificate = Ende des Prüfzeugnisses.
label_envelope = Schergerade
label_failure_limit = Grenzscherweg
label_faults_gaps_and_interventions = Störungen, Lücken und Eingriffe
label_final_water_content = Ausbauwassergehalt
label_final_wet_mass = Feuchtmasse nach Ausbau
label_first_sensor = { $role }, erster Sensor
label_flooded = { $load }, geflutet
label_for_normal_stresses = Für Normalspannungen von { $stresses }
label_forward_travel = Vorwärtsweg
label_forward_travel_summed = Vorwärtsweg, summiert
label_hidden_peak = Aufgezeichneter Spitzenwert, der Prognose unbekannt
label_holds_and_histories = Haltephasen und Belastungsgeschichten
label_imported_curves = Importierte Kurven
label_in_intervals = In den Intervallen
label_in_steps = in Stufen
label_initial_height = Anfangshöhe
label_initial_void_ratio = Anfangsporenzahl
label_initial_water_content = Einbauwassergehalt
label_instrument = Messgerät
label_interval = 90-%-Intervall
label_intervals = 90-%-Intervalle
label_issued = Ausgestellt am
label_job = Auftrag
label_job_number = Auftragsnummer
label_joint_estimate = Gemeinsame Schätzung
label_kind = Art
label_laboratory_remarks = Bemerkungen des Labors
label_largest_measured_stress = Größte gemessene Spannung
label_largest_particle = Größtkorn
label_location = Entnahmestelle
label_lower_bound = Untere Grenze
label_lower_bound_of_measurement = Untere Grenze der Messung (95 %)
label_lower_bound_of_peak = Untere Grenze des Spitzenwerts (95 %)
label_maximum = Maximum
label_mean_rate_achieved = Mittlere Geschwindigkeit
label_measured_curve = Gemessene Kurve
label_measured_peak = Gemessener Spitzenwert
label_measuring_traverses = Messfahrten
label_method = Verfahren
label_minimum = Minimum
label_no_peak = Keine Stufe ergab einen Spitzenwert
label_no_peak_envelope = Keine Schergerade
label_normal_boundary = Vertikale Randbedingung
label_normal_stress = Normalspannung
label_normal_stress_sigma = Normalspannung σₙ
label_not_finished = nicht beendet
label_not_given = nicht angegeben
label_not_known = unbekannt
label_not_stated = nicht angegeben
label_nothing_sheared = Keine Stufe wurde abgeschert
label_of_type = Art { $type }
label_one_normal_stress = Keine Schergerade: nur eine Normalspannung
label_page = Seite { $page } von { $pages }
label_particle_density = Korndichte
label_peak = Spitzenwert
label_peak_at = Scherweg am Spitzenwert
label_peak_shear_stress = Spitzenscherspannung
label_peak_strength = Spitzenscherfestigkeit ({ $basis }{ $is_fixed ->
        [yes] , c' auf 0 festgelegt
       *[no] {""}
    })
label_peak_without_cohesion = Spitzenwert, mit c' = 0
label_peaks_predicted = { $predicted } von { $count } Spitzenwerten prognostiziert
label_planned_afterwards = Danach geplant
label_planned_end = Geplantes Ende
label_planned_normal_stress = Geplante Normalspannung
label_predicted_live = Prognose beim Halt
label_predicted_peak = Prognostizierter Spitzenwert, 90-%-Intervall
label_predicted_peaks = Prognostizierte Spitzenwerte
label_predicted_revised = Prognose, revidiert
label_predicted_value = { $value } prognostiziert
label_preparation = Herstellung
label_procedure = Durchführung
label_project = Projekt
label_project_and_sample = Projekt und Probe
label_rate = Schergeschwindigkeit
label_rate_set = Sollgeschwindigkeit
label_readings = Messwerte
label_received = Eingang
label_recorded_envelope = Aufgezeichnete Spitzenwerte (des Simulators)
label_recorded_peak = Aufgezeichneter Spitzenwert
label_recorded_peaks = Aufgezeichnete Werte
label_reference = Bezeichnung
label_reliable = Verlässlich
label_remarks = Bemerkungen
label_report_title = Prüfbericht Direktscherversuch
label_residual = Restscherfestigkeit
label_residual_shear_stress = Restscherspannung
label_residual_strength = Restscherfestigkeit
label_residual_without_cohesion = Restscherfestigkeit, mit c' = 0
label_reverse_stress = Spannung bei Rückfahrt
label_rig = Schergerät
label_role = Funktion
label_root_of_time = Wurzel der Zeit (√min)
label_round_box = rund, Ø { $diameter }
label_run_by = Gesteuert von
label_sample = Probe
label_sample_id = Probenkennung
label_sample_type = Probenart
label_sampled = Entnahme
label_saturation = Sättigungszahl
label_sensor = Sensor
label_settlement = Setzung
label_shear_box = Scherbüchse
label_shear_displacement = Scherweg
label_shear_stages = Scherstufen
label_shear_stress_at_start = Scherspannung zu Beginn
label_shear_stress_tau = Scherspannung τ
label_signature = Unterschrift und Datum
label_signatures = Unterschriften
label_simulated = SIMULIERTER VERSUCH
label_soil_type = Bodenart
label_source = Quelle
label_specimen = Probekörper
label_specimens = Probekörper
label_stage = Stufe
label_stage_number = Stufe { $stage }
label_stage_unused = Stufe { $stage }: { $why ->
        [replaced] ersetzt
        [left_out] ausgelassen
       *[invalid] ungültig, ausgelassen
    }
label_started = Beginn
label_steady = Stationär
label_stop_peak_displacement = Haltweg / Weg am Spitzenwert
label_stopped_at = Halt bei
label_stopped_early = Vorzeitig angehalten
label_strength = Scherfestigkeit
label_submerged = Unter Wasser
label_swelling_on_flooding = Quellen beim Fluten
label_t100_root_time = t₁₀₀, √t
label_test_ended = Versuch { WORD($state) }
label_test_not_finished = Versuch nicht beendet
label_tested = Prüfdatum
label_tested_by = Durchgeführt von
label_time = Zeit (min)
label_too_little_curve = Kurve zu kurz
label_uncertainty = Messunsicherheit
label_uncorrected = Unkorrigiert
label_uncorrected_envelope = Unkorrigiert (größte gemessene Spannungen)
label_validation = Validierung des Verfahrens
label_value_at = { $value } bei { $stress }
label_verdict = Bewertung
label_void_ratio = Porenzahl
label_water_content = Wassergehalt
label_wet_mass = Feuchtmasse
label_what = Was
label_what_happened = Ereignis
label_what_sensors_could_not_check = Was die Sensoren nicht kontrollieren konnten
label_when = Wann (UTC)
label_who = Wer
label_why = Grund
label_why_it_stopped = Grund des Halts
label_with_predicted_peaks = Mit den Prognosen
label_written_by = Erstellt mit shearpilot { $version }
label_written_on = Erstellt mit shearpilot { $version } am { WORD($day) }
label_yes_or_no = { $answer ->
        [yes] ja
       *[no] nein
    }

## limit

limit_auxiliary = { $sensor } ist { NUMBER($value, figures: 4) }, jenseits des Grenzwerts { $limit }
limit_auxiliary_passed = { $sensor } hat den Grenzwert { $limit } überschritten
limit_drive_alarm = der Antrieb meldet einen Alarm: { $alarm }
limit_normal_force = die Normalkraft von { NUMBER($force_n) } überschreitet den Grenzwert { $limit_n }
limit_normal_force_needed = der Probekörper erfordert mehr Normalkraft als die { $limit_n } des Geräts
limit_normal_stress_ratio = { $boundary ->
        [constant_volume] konstantes Volumen
       *[constant_stiffness] konstante Steifigkeit
    } erfordert mehr als { $limit_kpa }, das { $ratio }-Fache der Normalspannung der Stufe
limit_sensor_range = { $sensor }: Ende des Messbereichs erreicht ({ $end })
limit_shear_force = die Scherkraft von { NUMBER($force_n) } hat den Grenzwert { $limit_n } erreicht
limit_travel_passed = der Antrieb steht außerhalb seines Fahrwegs, bei { NUMBER($at_mm) }
limit_travel_reached = der Antrieb steht am Ende seines Fahrwegs ({ NUMBER($at_mm) })

## link

link_adapter_missing = nicht eingesteckt
link_cannot_connect = keine Verbindung möglich: { $reason }
link_connection_lost = die Verbindung ist abgebrochen
link_connection_refused = Verbindung abgelehnt
link_garbled_reply = eine gestörte oder unvollständige Antwort, { $received }
link_instrument_failed = { $instrument }: { $problem }.
link_lost = Verbindung zu { $instrument } verloren: { $problem }.
link_no_answer = keine Antwort
link_two_replies = auf eine Anfrage kamen zwei Antworten, und eine kann die verspätete Antwort eines anderen Geräts sein
link_no_reply = keine Antwort in { $timeout_s }
link_no_such_port = diese Schnittstelle gibt es nicht
link_not_connected = nicht verbunden
link_other_instrument = ein anderes Gerät antwortet: { $found } statt { $expected }
link_permission_denied = Zugriff verweigert
link_port_busy = die Schnittstelle ist belegt
link_restored = { $instrument } antwortet wieder.
link_serial_number_ambiguous = { LIST($ports, join: "and") } haben dieselbe Seriennummer
link_settings_rejected = die Schnittstelle lehnt ihre Einstellungen ab ({ $error })
link_unexpected_error = ein interner Fehler, { $error }

## log

log_bad_row = Fehlerhafte Zeile Nr. { $count } übergangen. { $problem }

## modbus

modbus_exception = { $exception ->
        [1] diese Funktion fehlt
        [2] dieses Register fehlt
        [3] dieser Wert wird nicht angenommen
        [4] Gerätefehler
        [6] das Gerät ist beschäftigt
        [8] Paritätsfehler im Speicher
        [10] das Gateway hat keinen Pfad zum Gerät
        [11] das Gerät antwortet dem Gateway nicht
       *[other] Modbus-Ausnahme { $exception }
    }
modbus_other_unit = Teilnehmer { $answered } beantwortete eine Anfrage an Teilnehmer { $asked }
modbus_rejected = Funktion { $function } an Adresse { $address } abgelehnt: { $reason }
modbus_value_too_large = { $value } passt nicht in Register { $address }
modbus_write_not_held = { $table ->
        [coil] Coil
       *[holding] Register
    } { $address } enthält { NUMBER($held, figures: 10) }, nachdem { NUMBER($sent, figures: 10) } geschrieben wurde
modbus_wrong_identity = { $name } ist { NUMBER($held, figures: 10) }, das Profil erwartet aber { NUMBER($expected, figures: 10) }

## monitor

monitor_actuator_disagrees = Normalkraftaufnehmer und Aktor weichen um { NUMBER($by_fraction) } voneinander ab
monitor_actuator_drifted = der Normalkraftaufnehmer ist um { NUMBER($by_fraction) } gegenüber dem Aktor gedriftet
monitor_auxiliary_stale = { $sensor }: kein aktueller Wert ({ $problem ->
        [none] keine Antwort
       *[other] { $problem }
    })
monitor_clipped = die Scherspannung blieb ab { NUMBER($at_mm) } konstant bei { NUMBER($stress_kpa) }, wie am Messbereichsende eines Kraftaufnehmers
monitor_count_leapt = der Zähler des Antriebs sprang um { NUMBER($by_mm) }, er kann also eingefroren gewesen sein
monitor_doubt = Zweifelhaft: { $reason }
monitor_drive_not_sent = der Antrieb steht bei { NUMBER($at_mm) }, wohin er nicht geschickt wurde
monitor_drive_stalled = der Antrieb ist bei { NUMBER($at_mm, decimals: 3) } stehen geblieben
monitor_force_jumped = { $sensor }: Sprung von { NUMBER($from_n, unit: "none") } auf { NUMBER($to_n) }
monitor_froze = { $sensor }: der Messwert war zeitweise eingefroren
monitor_frozen = { $sensor }: der Messwert ist eingefroren (bei { $value })
monitor_frozen_at_stop = { $sensor }: der Messwert kann beim Halt eingefroren gewesen sein
monitor_gain_changed = die Empfindlichkeit des Scherkraftaufnehmers hat sich um { NUMBER($by_fraction, sign: "always") } geändert, gemessen an der Nachgiebigkeit des Geräts
monitor_gauge_disagrees = der horizontale Wegaufnehmer zeigte { NUMBER($gauge_mm) }, während { $kind ->
        [plain] der Motor
       *[other] der Antrieb
    } { NUMBER($drive_mm) } fuhr
monitor_gauge_jumped = { $sensor }: Sprung von { NUMBER($from_mm, decimals: 3, unit: "none") } auf { NUMBER($to_mm, decimals: 3) }
monitor_gauge_not_following = der horizontale Wegaufnehmer ist dem Antrieb über { NUMBER($for_mm) } nicht gefolgt
monitor_gauge_reversed = der horizontale Wegaufnehmer läuft gegen den Antrieb
monitor_gauge_stepped = { $sensor }: Sprung um { NUMBER($by_mm, decimals: 3, sign: "always") } bei { NUMBER($at_mm) }, in einer sonst glatten Kurve
monitor_implausible = { $sensor }: der Messwert ist unplausibel ({ $value })
monitor_interrupted_on_slipping_soil = die Messwerte waren in diesem Versuch unterbrochen, was bei einem ruckgleitenden Boden die Prognosen verschiebt
monitor_load_cell_restarted = die Scherkraft war { NUMBER($before_n) } vor einem Ausfall und { NUMBER($after_n) } danach, ihr Aufnehmer kann also bei null neu gestartet sein
monitor_load_disturbed = { $seen }, vorübergehend
monitor_motor_still_runs = die Scherbüchse hat sich um { NUMBER($moved_mm, sign: "always") } bewegt, obwohl der Motor aus sein sollte
monitor_no_shear_load = der Probekörper trägt keine Scherlast
monitor_normal_force_frozen = die Normalkraft ist bei { $force_n } eingefroren, obwohl sich ihr Sollwert ändert
monitor_normal_load_lost = die Normallast ging verloren: { NUMBER($force_n) } statt { NUMBER($target_n) }
monitor_normal_load_too_high = die Normallast ist zu hoch: { NUMBER($force_n) } statt { NUMBER($target_n) }
monitor_part_stood_still = { $sensor } stand still, während sich die übrigen Sensoren änderten ({ $channel })
monitor_sensor_fault = { $seen }
monitor_set_point_changed = { $seen }
monitor_set_point_stale = der Sollwert der Normallast ist nicht aktuell ({ $problem })
monitor_shear_force_frozen = die Scherkraft ist bei { $force_n } eingefroren, obwohl der Antrieb fährt
monitor_shear_force_reversed = die Scherkraft wächst entgegen dem Antrieb
monitor_shear_stress_stepped = die Scherspannung sprang bei { NUMBER($at_mm) } um { NUMBER($by_kpa, sign: "always") }{ $in_reverse ->
        [yes] {" "}auf dem Rückweg
       *[no] {""}
    }, { $after ->
        [alone] ohne dass das Gerät nachgab oder zurückfederte
        [stayed] und blieb dort
        [rose] und stieg dann wie zuvor, was ein gebrochener Probekörper nicht tut
       *[smooth] in einer sonst glatten Kurve
    }
monitor_spike = Ausreißer ausgelassen: { $seen }, und zurück
monitor_spikes_left_out = { $sensor }: { $count } Ausreißer ausgelassen
monitor_stale = { $sensor }: kein aktueller Wert ({ $problem ->
        [none] keine Antwort
       *[other] { $problem }
    })
monitor_step = { $seen }
monitor_step_at_rest = { $seen } bei stehendem Antrieb
monitor_stood_and_jumped = { $sensor }: der Messwert stand still und sprang dann, er kann also eingefroren gewesen sein
monitor_stopped = sie wurde angehalten: { $cause }
monitor_vertical_gauge_still = der vertikale Wegaufnehmer stand über { NUMBER($over_mm) } still

## motion

motion_stop_by_hand = { $reason ->
        [none] {""}
       *[other] { CLAUSE($reason) }.{" "}
    }Der Motor musste von Hand angehalten werden

## owner

owner_service_crashed = der Dienst oder der PC ist unerwartet ausgefallen
owner_service_shut_down = der Dienst wurde beendet

## plan

plan_changed = { LIST($changes, join: "; ") }
plan_key_choice = { $name } { $value ->
        [none] zurückgesetzt
        [auto] dräniert
        [peak_drop] Abfall nach dem Spitzenwert
        [return_to_zero] Rückfahrt auf null
        [constant_load] konstante Last
        [constant_stiffness] konstante Steifigkeit
        [constant_volume] konstantes Volumen
       *[other] { WORD($value) }
    }
plan_key_number = { $name } { $value }
plan_limit_raised = Grenzscherweg ab Stufe { $stage } auf { $limit_mm } erhöhen
plan_ratio_raised = Größtes Normalspannungsverhältnis ab Stufe { $stage } auf { $ratio } erhöhen
plan_now_stops_early = Stufe { $stage } hält nun vor dem Spitzenwert
plan_now_to_failure = Stufe { $stage } läuft nun bis zum Bruch
plan_particle_too_large = eine { $dimension ->
        [box] Scherbüchse
       *[height] Höhe
    } von { $size_mm } erlaubt Körner bis { NUMBER($allowed_mm, figures: 3) } (1/{ $ratio } davon), das Größtkorn misst aber { $largest_mm }
plan_rate_too_fast = { $warning }.
plan_shear_to_failure = Stufe { $stage } bis zum Bruch abscheren
plan_stage_added = Stufe { $stage } bei { $stress_kpa } hinzufügen{ $is_fresh ->
        [yes] , an einem neuen Probekörper
       *[no] {""}
    }
plan_stage_altered = Stufe { $stage } ändern: { $values }
plan_stage_dropped = Stufe { $stage } bei { $stress_kpa } streichen
plan_stage_key = { $key ->
        [normal_stress_kpa] Normalspannung
        [rate_mm_per_min] Geschwindigkeit
        [minimum_time_to_failure_min] Mindestzeit bis zum Bruch
        [target_mobilization] Zielmobilisierung
        [interval_width] Intervallbreite
        [end_displacement_mm] Halt bei
        [peak_drop] Abfall nach dem Spitzenwert
        [failure_limit_mm] Grenzscherweg
        [return_rate_mm_per_min] Rückfahrgeschwindigkeit
        [reverse_stress_limit] Grenze der Rückfahrspannung
        [stress_rate_kpa_per_min] Spannungsrate
        [normal_stiffness_kpa_per_mm] Normalsteifigkeit
        [max_normal_stress_ratio] größtes Normalspannungsverhältnis
       *[other] { WORD($key) }
    }

## prediction

prediction_at_a_bound = Schätzung an einer Grenze
prediction_brittle = möglicherweise spröde
prediction_doubt_brittle = der Boden kann spröde sein, und dann ist der prognostizierte Spitzenwert zu niedrig
prediction_doubt_fallen = die Spannung war gefallen, daher kann der Spitzenwert überschritten oder die Scherbüchse gerutscht sein
prediction_doubt_no_interval = das veröffentlichte Verfahren gibt kein Maß für seinen Fehler
prediction_doubt_too_little_curve = die Kurve war für eine sichere Prognose zu kurz
prediction_doubt_wide_interval = die Kurve lässt ihren Spitzenwert zu unsicher
prediction_fallen = vom Höchstwert abgefallen
prediction_levelled_off = abgeflacht
prediction_limit_assumed = ihre Festigkeit hängt vom Grenzscherweg ab, und die Größe der Scherbüchse wurde nicht angegeben
prediction_limit_reached = Grenzscherweg erreicht
prediction_no_interval = kein Intervall
prediction_no_peak_expected = kein Spitzenwert zu erwarten
prediction_peak_passed = Spitzenwert schon überschritten
prediction_too_little_curve = Kurve zu kurz
prediction_wide_interval = breites Intervall

## prior

prior_bases = { LIST($bases, join: " ") }
prior_built_in = die eingebaute für { $soil ->
        [none] übliche Böden
       *[other] { WORD($soil) }
    }
prior_earlier_tests = frühere Versuche ({ WORD($relation) }: { $runs })
prior_from_plan = die des Plans
prior_from_validation = die der Validierung { $number } des Labors
prior_moved = { $prior }, angepasst an { $tests }
prior_other_jobs = frühere Versuche in anderen Aufträgen ({ WORD($relation) })
prior_those_tests = diese Versuche
prior_with_learned_hint = Die A-priori-Verteilung war { $prior }. Erwartet wurde ein Spitzenwert bei { NUMBER($hint_mm) }; Grundlage: { $tests }.
prior_with_planned_hint = Die A-priori-Verteilung war { $prior }. Laut Plan wurde ein Spitzenwert bei { NUMBER($hint_mm) } erwartet.
prior_without_hint = Die A-priori-Verteilung war { $prior }. Ein erwarteter Scherweg am Spitzenwert war nicht angegeben.

## range

range_coarse = Stufe { $stage }: { $coarseness }. Ihr Spitzenwert kann um etwa so viel falsch sein, als Prognose um mehr.
range_coarseness = { $is_noise ->
        [yes] das Rauschen
       *[no] die Auflösung
    } des Scherkraftaufnehmers von { NUMBER($step_n, figures: 2) } beträgt { NUMBER($of_peak_fraction) } der unter { $stress_kpa } erwarteten Spitzenkraft
range_extrapolated = { $sensor }: der Versuch kann { NUMBER($needed) } erreichen, kalibriert ist bis { NUMBER($highest) }. Höhere Werte sind extrapoliert.
range_gauge_coarse = { $sensor }: dieser Versuch erfordert { NUMBER($needed_mm, figures: 2) } oder feiner, die Auflösung beträgt aber { NUMBER($step_mm, figures: 2) }.
range_normal_coarse = Der Normalkraftaufnehmer löst nur { NUMBER($step_n, figures: 2) } auf, was für die kleinste Last von { NUMBER($force_n) } grob ist.
range_shear_likely = Stufe { $stage }: ein fester Boden würde { NUMBER($force_n) } erfordern, der Scherkraftaufnehmer misst bis { NUMBER($high_n) }.
range_stroke_likely = Der Versuch kann { NUMBER($needed_mm) } { $way ->
        [horizontal_back] Weg rückwärts
        [horizontal_on] Weg vorwärts
        [vertical_back] für Dilatanz
       *[vertical_on] für Setzung
    } erfordern; verfügbar sind { NUMBER($room_mm) } ({ $sensor }).

## rate

rate_limit = das Gerät erlaubt höchstens { NUMBER($maximum_mm_per_min, figures: 4, round: "down") }{ $by_polling ->
        [yes] {" "}im Versuch, wegen seines längsten Fahrschritts und seines Messintervalls
       *[no] {""}
    }
rate_not_achieved = die erreichte Geschwindigkeit war { NUMBER($achieved_mm_per_min, figures: 3) } statt { NUMBER($rate_mm_per_min, figures: 3, unit: "none") }
rate_too_fast = { $rate_mm_per_min } ist für einen dränierten Versuch zu schnell; zulässig sind höchstens { NUMBER($drained_mm_per_min, figures: 3) }

## record

record_after = nach { NUMBER($from_s) } Versuchszeit (Stufe { $stage })
record_at_any_time = während des ganzen Versuchs
record_between = zwischen { NUMBER($from_s) } (Stufe { $stage }) und { NUMBER($to_s) } Versuchszeit
record_closed = { $path }: die Aufzeichnung ist geschlossen.
record_copy_used = { $path }: ein Teil der Aufzeichnung ist beschädigt, eine zweite Kopie dieses Teils ist aber unversehrt.
record_disk_full = { $path }: der Datenträger ist voll.
record_disk_nearly_full = der Datenträger ist fast voll
record_disk_not_answering = { $path }: der Datenträger antwortet nicht.
record_document_lost = { $name ->
        [none] ein Dokument
       *[other] das Dokument { QUOTE($name) }
    } ist nicht lesbar
record_document_missing = es fehlt: { $name }
record_documents_damaged = Die Aufzeichnung ist beschädigt: ihre gespeicherten Ergebnisse, ihr Fortschritt oder der Text ihrer Messdatei ist nicht lesbar.
record_earlier_text = { LIST($parts, join: "") }
record_more_readings_damaged = Die Aufzeichnung ist an weiteren Stellen beschädigt, { $when }. Dort ausgelassene Messwerte: { $count }.
record_moved = sie wurde verschoben oder gelöscht
record_not_written = { $path }: kann nicht geschrieben werden ({ $cause }).
record_put_back = { $problem } Der ganze Versuch wurde dort erneut gespeichert.
record_readings_damaged = Die Aufzeichnung ist beschädigt: { $count ->
        [one] Messwert { $first }, aufgenommen { $when }, ist nicht lesbar und wird ausgelassen.
       *[other] die Messwerte { $first } bis { $last }, aufgenommen { $when }, sind nicht lesbar und werden ausgelassen.
    }
record_rows_damaged = Die Aufzeichnung ist beschädigt. Nicht lesbare { $table ->
        [outcomes] Ergebnisse von Stufen und Lastschritten
        [estimates] Prognosen
        [commands] Befehle
       *[other] Ereignisse
    }: { $count }.
record_rows_lost = { $problem } Kein anderer Datenträger nahm die letzten { $count } Zeilen auf; sie sind verloren.
record_rows_rescued = { $problem } Was nicht geschrieben wurde, ist in { $rescue } gesichert und wird als Teil des Versuchs gelesen. Es wird der Datei des Versuchs angefügt, sobald diese wieder beschreibbar ist.
record_rows_rescued_for_now = { $problem } Was nicht geschrieben wurde, liegt in { $rescue }, einem temporären Ordner, den ein Neustart leeren kann.
record_sensors_not_compared = sie lief mit einer Programmversion, die ihre Sensoren nicht gegeneinander kontrollierte
record_stage_number = { $stage }

## relay

relay_did_not_switch = sein Relais ist noch { $is_on ->
        [yes] eingeschaltet
       *[no] ausgeschaltet
    }
relay_direction_changed = sein Richtungsrelais hat während der Fahrt umgeschaltet
relay_forwards_only = dieser Motor fährt nur vorwärts
relay_no_gauge_yet = der horizontale Wegaufnehmer hat noch keinen Wert geliefert
relay_none = es hat keine Relais
relay_stuck_on = sein Relais ist ein, obwohl es ausgeschaltet wurde

## report

report_calibration_unknown = Die Kurven hat ein anderes Gerät aufgezeichnet, dessen Kalibrierung hier nicht bekannt ist.
report_corrections = Korrekturen: { COUNT($corrections) ->
        [0] keine. Beide Spannungen sind auf die Anfangsfläche bezogen.
       *[other] { LIST($corrections, join: " ") }
    }
report_cv_planned_height = { report_stages }: cᵥ gilt für die geplante Höhe von { NUMBER($height_mm) }.
report_displacement_origin = Die Scherwege jeder Stufe zählen ab ihrem eigenen Beginn.
report_drainage_factor = { $factor }·{ $time }
report_drainage_minimum = { LIST($times_min, join: "or") }
report_drainage_rule = Dränung: die Zeit bis zum Bruch muss mindestens die längste dieser Zeiten sein: { COUNT($times) ->
        [0] keine festgelegt
       *[other] { $times }
    }.
report_drainage_unchecked = { report_stages }: keine solche Zeit war bekannt, daher wurde die Dränung nicht kontrolliert.
report_end_displacement = bei { NUMBER($at_mm) }
report_end_failure_limit = am Grenzscherweg
report_end_interval = sobald das Intervall der Prognose { $width_fraction } breit ist
report_end_mobilization = { $target_fraction } des prognostizierten Scherwegs am Spitzenwert
report_end_peak_drop = ein Abfall um { $drop_fraction } vom Spitzenwert
report_ended_early = { $ending }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }. Die Ergebnisse sind die der beendeten Stufen.
report_failure_criterion = { report_stages }, Bruchkriterium: { CLAUSE($criterion) }.
report_file_digest = { $name }, SHA-256 der Datei: { $digest }
report_finding = Stufe { $stage }: { CLAUSE($finding) }.
report_flooded = Vor Stufe { $stage } wurde die Scherbüchse unter { NUMBER($normal_stress_kpa) } geflutet.
report_flooding_change = Der Probekörper { $swelled ->
        [yes] quoll
       *[no] setzte sich
    } um { NUMBER($change_mm, decimals: 3) }{ $change_fraction ->
        [none] {""}
       *[other] , also { NUMBER($change_fraction, decimals: 2) } seiner Anfangshöhe
    }.
report_initial_area = Die Spannungen sind auf die Anfangsfläche bezogen.
report_intervals = Die Intervalle umfassen die Streuung der Probekörper um die Gerade{ $predicted ->
        [yes] , die Unsicherheit jedes prognostizierten Spitzenwerts
       *[no] {""}
    } und einen Zuschlag für das Prüfgerät.
report_issued_despite_doubt = Grund für die Freigabe: { $reason }
report_live_and_revised = Die erste Prognose ist die beim Halt. Die revidierte nutzt auch, was bis zum Bruch abgeschert wurde. Die gemeinsame Schätzung gewichtet alle Stufen und geht in die Schergerade ein.
report_load = { $flooded ->
        [yes] Fluten unter { NUMBER($normal_stress_kpa) }
       *[no] { NUMBER($normal_stress_kpa) }
    }
report_load_note = Bei { $loads }: { CLAUSE($note) }.
report_more_events = { $count } weitere stehen im JSON-Export.
report_no_deviation = Keine festgestellt.
report_no_dry_mass = Es wurde keine Trockenmasse angegeben, daher fehlen Wassergehalt und Trockendichte.
report_no_envelope = Es gibt keine Schergerade der Spitzenwerte. { $reason }
report_no_events = Es wurden keine Störung, Lücke, Warnung und kein Eingriff aufgezeichnet.
report_no_standard_checked = Das Programm prüft einen Versuch nicht gegen eine Norm: das bestätigt das Labor.
report_paused = vom Bediener{ $for_min ->
        [none] {""}
       *[other] {" "}für { NUMBER($for_min, figures: 3) }
    } angehalten{ $is_shearing ->
        [yes] , während des Abscherens
       *[no] , außerhalb des Abscherens
    }
report_predicted = { report_stages }: der Spitzenwert ist prognostiziert, nicht gemessen.
report_prediction_method = Diese Stufen wurden vor dem Bruch angehalten, und ihre Spitzenwerte wurden aus der ansteigenden Kurve prognostiziert (Verfahren: { WORD(LIST($methods, join: "and")) }). Die Intervalle sind die Fehlerschätzung des Verfahrens selbst.
report_rate_changed = die Geschwindigkeit änderte sich beim Abscheren: { $steps }
report_rate_set = der Bediener setzte die Geschwindigkeit auf { $rate_mm_per_min }
report_rate_step = { NUMBER($rate_mm_per_min) } ab { NUMBER($from_mm) }
report_rate_steps = Stufe { $stage }, Geschwindigkeit: { $steps }.
report_readings_digest = { WORD($source) }, SHA-256 der Messwerte: { $digest }
report_replaces = Dies ersetzt das Prüfzeugnis { $title }. { $correction }
report_scope = { $has_address ->
        [yes] Geprüft an der oben genannten Anschrift, sofern nicht anders vermerkt.{" "}
       *[no] {""}
    }Die Ergebnisse beziehen sich nur auf die geprüften Proben.
report_shear_plane = Die Scherfläche wurde unter { NUMBER($normal_stress_kpa) } durch { $reversals } schnelle Hin- und Rückfahrten mit { NUMBER($rate_mm_per_min) } ausgebildet, { $steady ->
        [yes] bis die Festigkeit stationär war
       *[no] und die Festigkeit war noch nicht stationär
    }.
report_source = { WORD($source) } ({ COUNT($stages) ->
        [one] Stufe
       *[other] Stufen
    } { LIST($stages, join: "and") }):
report_stages = { COUNT($stages) ->
        [one] Stufe
       *[other] Stufen
    } { LIST($stages, join: "and") }
report_stop_reason = Sie { $reason }
report_times_of_earlier_load = { report_stages }: die Konsolidation war nicht auswertbar, daher gelten die Zeiten der letzten auswertbaren Last an diesem Probekörper.

## residual

residual_not_steady = bei { $normal_kpa } keine stationäre Festigkeit nach { $count } Fahrten
residual_too_fast = die Fahrt mit { $rate_mm_per_min } war für die Dränung zu schnell; zulässig sind höchstens { NUMBER($drained_mm_per_min, figures: 3) }

## result

result_changing_load = Spitzenwerte wurden bei veränderlicher Normalspannung prognostiziert, was das Verfahren nicht berücksichtigt. Die unkorrigierte Schergerade enthält nur gemessene Spannungen.
result_constant_stiffness = bei konstanter Normalsteifigkeit abgeschert
result_constant_volume = bei konstantem Volumen abgeschert
result_creep_holds = mit Kriechphasen geplant
result_criterion_failure_limit = Größte gemessene Scherspannung bis zum Grenzscherweg
result_criterion_invalid = Keines: die Stufe ist ungültig
result_criterion_largest = Größte gemessene Scherspannung
result_criterion_left_out = Keines: die Stufe ist ausgelassen
result_criterion_no_peak = Größte gemessene Scherspannung, ohne Spitzenwert
result_criterion_picked = Scherspannung bei einem gewählten Scherweg von { NUMBER($at_mm) }
result_criterion_predicted = PROGNOSTIZIERTER Spitzenwert, nicht gemessen: die Stufe wurde vor dem Bruch angehalten
result_criterion_too_little_curve = Keines: vor dem Bruch angehalten, Kurve für eine Prognose zu kurz
result_cycled = vor dem Abscheren zyklisch belastet
result_deviation = { COUNT($stages) ->
        [one] Stufe
       *[other] Stufen
    } { LIST($stages, join: "and") }: { CLAUSE($departure) }.
result_ended_by_operator = vom Bediener beendet
result_files_unchecked = { LIST($files, join: "and") } wurden von einem anderen Gerät aufgezeichnet, daher wurden die Sensoren hier nicht kontrolliert.
result_found_stopped_early = { COUNT($curves) ->
        [one] Kurve { LIST($curves, join: "and") } endet weit vor dem Grenzscherweg, noch steigend oder ohne klaren Spitzenwert, und gilt
       *[other] Die Kurven { LIST($curves, join: "and") } enden weit vor dem Grenzscherweg, noch steigend oder ohne klaren Spitzenwert, und gelten
    } als vorzeitig angehalten.
result_gaps = die Messwerte haben Lücken
result_history = vor dem Abscheren einer Belastungsgeschichte unterworfen
result_last_doubt = { SENTENCE($doubt) }
result_multistage = Mehrstufenversuch: ein Probekörper wurde bei mehreren Normalspannungen abgeschert. Das übliche Verfahren verwendet für jede einen neuen Probekörper, und ISO 17892-10 behandelt keine Mehrstufenversuche.
result_no_peak = kein Spitzenwert: die Spannung stieg am Ende der Kurve noch
result_normal_stress_unknown = die Normalspannung änderte sich noch, daher steht ihr Wert beim Halt für den am Spitzenwert
result_not_completed = Der Versuch wurde nicht abgeschlossen ({ WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }).
result_peak_uncertain = { COUNT($stages) ->
        [one] Stufe
       *[other] Stufen
    } { LIST($stages, join: "and") }: der prognostizierte Spitzenwert ist unsicher{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
result_plan_changed = Der Plan wurde geändert{ $source ->
        [none] , während der Versuch lief
       *[other] , während { WORD($source) } lief, der seine Stufen ab 1 zählt
    }. { SENTENCE($change) }
result_predicted_under_changing_load = ihr Spitzenwert wurde bei veränderlicher Normalspannung prognostiziert
result_prediction_limit = Die Spitzenwerte wurden für einen Grenzscherweg von { NUMBER($limit_mm) } prognostiziert{ $knows_the_box ->
        [yes] .
       *[no] , da die Maße der Scherbüchse nicht angegeben waren.
    }
result_prediction_unsupported = keine Stufe, die ihre Kontrollen bestand, wurde bis zum Bruch abgeschert, um die Prognose zu stützen
result_recording_ended = Bei Stufe { $stage } endete die Aufzeichnung.
result_relaxation_holds = mit Relaxationsphasen geplant
result_residual_above_peak = sie liegt über der Spitzenscherfestigkeit, daher ist eine von beiden falsch
result_residual_not_steady = Die Festigkeit bei { NUMBER($normal_kpa, figures: 4) } war nach { $traverses } Fahrten noch nicht stationär, daher kann die Restscherfestigkeit niedriger sein.
result_resumed = unterbrochen und später fortgesetzt
result_shear_load_held = die Scherlast blieb beim Aufbringen der nächsten Normallast erhalten
result_sheared_in_reverse = die Rückfahrt scherte ihn in Gegenrichtung, bis { NUMBER($reverse_kpa) }
result_simulated = SIMULIERTER VERSUCH. Kein Probekörper wurde in einem echten Gerät abgeschert; diese Ergebnisse sind nicht für die Bemessung bestimmt.
result_source_unchecked = { WORD($source) } wurde von { $is_run ->
        [yes] einer früheren Programmversion
       *[no] einem anderen Gerät
    } aufgezeichnet, daher wurden die Sensoren hier nicht kontrolliert.
result_stage_invalid = Stufe { $stage } ist ungültig und geht in keine Schergerade ein.
result_stage_unfinished = Stufe { $stage } wurde nicht beendet und geht in keine Schergerade ein.
result_stage_without_peak = Die Kurve von Stufe { $stage } ist für eine Prognose zu kurz; sie geht in keine Schergerade ein.
result_still_rising = { COUNT($stages) ->
        [one] Stufe
       *[other] Stufen
    } { LIST($stages, join: "and") }: am Ende noch steigend, daher kann der größte Messwert zu niedrig sein.
result_stopped_early = vor dem Bruch angehalten. Der Spitzenwert ist prognostiziert, nicht gemessen
result_stress_control = spannungsgesteuert abgeschert

## resume

resume_box_moved = die Scherbüchse hat sich { NUMBER($moved_mm, sign: "always") } über den letzten aufgezeichneten Befehl hinaus bewegt
resume_box_ran_on = die Scherbüchse hat sich laut Wegaufnehmer seit dem letzten Messwert um { NUMBER($moved_mm, sign: "always") } bewegt
resume_count_lost = der Antrieb hat seinen Zählerstand verloren, laut Wegaufnehmer hat sich die Scherbüchse aber nicht bewegt
resume_count_reset = der Antrieb wurde neu genullt, ohne dass ein Wegaufnehmer den Stillstand der Scherbüchse belegte
resume_drive_moved = der Antrieb hat sich { NUMBER($moved_mm, sign: "always") } über den letzten aufgezeichneten Befehl hinaus bewegt
resume_drive_trusted = der Antrieb hat sich { NUMBER($moved_mm, sign: "always") } über den letzten aufgezeichneten Befehl hinaus bewegt, und der Bediener setzte von dort fort
resume_force_zeroed = { $sensor }: neuer Nullpunkt ({ NUMBER($by_n, decimals: 1, sign: "always") })
resume_gauge_moved = die Scherbüchse hat sich laut Wegaufnehmer { NUMBER($moved_mm, sign: "always") } über den letzten aufgezeichneten Befehl hinaus bewegt
resume_gauge_not_following = der horizontale Wegaufnehmer steht noch immer, obwohl der Antrieb { NUMBER($for_mm) } gefahren ist
resume_gauge_zeroed = { $sensor }: neuer Nullpunkt ({ NUMBER($by_mm, decimals: 3, sign: "always") })
resume_height_changed = die Höhe des Probekörpers hat sich laut Wegaufnehmer um { NUMBER($by_mm, sign: "always") } geändert
resume_load_lost = das Gerät hat seine Normallast verloren: { NUMBER($force_n) } statt { NUMBER($target_n) }
resume_load_too_high = die Normallast ist { NUMBER($force_n) } statt { NUMBER($target_n) }
resume_refused = Fortsetzen nicht möglich: { $reason }. Nichts wurde bewegt. Alles Aufgezeichnete ist erhalten, und der Bericht enthält jede beendete Stufe.
resume_run_on_accepted = die Scherbüchse hat sich laut Wegaufnehmer seit dem letzten Messwert um { NUMBER($moved_mm, sign: "always") } bewegt, und der Versuch wurde von dort fortgesetzt
resume_sensor_changed = { $seen }
resume_sensor_trusted = { $seen }, und der Bediener setzte damit unverändert fort
resume_set_point_lost = das Gerät hat seine Normallast verloren: eingestellt sind { NUMBER($held_n) } statt { NUMBER($target_n) }
resume_zero_assumed = { $note }, unter der Annahme, dass sich der Wert nicht wirklich geändert hatte

## rig

rig_has_dead_weights = dieses Gerät wird mit Gewichten belastet
rig_load_beyond_limits = { $force_n } liegt außerhalb der Grenzen des Geräts
rig_load_failed = Die Normallast wurde nicht eingestellt: { $problem }.
rig_not_ready = Gerät { $rig } ist nicht bereit. { LIST($failures, join: " ") }
rig_set_point_changed = der Sollwert der Normallast ist { NUMBER($held_n, decimals: 0) } statt der gesendeten { NUMBER($sent_n, decimals: 0) }
rig_simulator_not_ready = Gerät { $rig } ist nicht bereit. { LIST($failures, join: " ") }

## run

run_command = { $command } (Quelle: { $source })
run_command_failed = ein Befehl ist unerwartet fehlgeschlagen: { $error }
run_disk_silent = der Datenträger antwortet nicht
run_gap_of_unknown_length = Keine Messwerte für unbekannte Zeit, da die Uhr des PCs verstellt wurde
run_no_results = Keine Ergebnisse: { $error }
run_not_started = Der Versuch wurde nicht gestartet: { CLAUSE($reason) }.
run_program_shut_down = das Programm wurde beendet
run_resumed = In Stufe { $stage } fortgesetzt
run_rig_not_ready = Gerät { $rig } ist nicht bereit: { $sensor } liefert keinen Wert ({ $cause ->
        [none] keine Antwort
       *[other] { $cause }
    }).
run_simulator = Simulator
run_stopped_before_start = vor dem Beginn angehalten (Quelle: { $source })
run_trouble = { CLAUSE($cause) }
run_unexpected_error = unerwarteter Fehler { $kind }: { $error }

## sensor

sensor_channel = { $channel ->
        [shear_force_n] Scherkraft
        [normal_force_n] Normalkraft
        [horizontal_mm] horizontaler Wegaufnehmer
        [vertical_mm] vertikaler Wegaufnehmer
       *[drive_position_mm] Antriebsposition
    }
sensor_implausible = { $sensor }: { $value } ist unplausibel
sensor_out_of_range = { $raw } liegt außerhalb des Messbereichs
sensor_problem = { $instrument }: { $problem }
sensor_role = { $role ->
        [shear_drive] Antrieb
        [shear_force] Scherkraftaufnehmer
        [normal_force] Normalkraftaufnehmer
        [normal_load] Normallast
        [horizontal_gauge] horizontaler Wegaufnehmer
        [vertical_gauge] vertikaler Wegaufnehmer
       *[other] { $role }
    }
sensor_tilt_unknown = ein vertikaler Wegaufnehmer liefert keinen Wert

## service

service_unexpected_error = Ein unerwarteter Fehler ist aufgetreten. Einzelheiten stehen im Protokoll.

## settlement

settlement_no_primary = Keine Primärkonsolidation erkennbar: sie war nach etwa einer Minute vorbei, wie bei Sand, oder zu klein zum Messen, oder die Messwerte enden vor 90 % davon.
settlement_too_few_readings = Es gibt zu wenige Setzungsmesswerte, um die Primärkonsolidation zu zeigen.

## source

source_demo = Demo
source_http = { $name ->
        [none] Bediener
       *[other] { $name }
    }
source_mqtt = Bediener
source_python = Python
source_signed_out = { $name }
source_terminal = Terminal

## specimen

specimen_no_voids = Die Trockendichte liegt nicht unter der Korndichte.
specimen_oversaturated = Die Sättigungszahl beträgt { NUMBER($saturation_percent, decimals: 0) }.
specimen_wet_below_dry = Eine Feuchtmasse liegt unter der Trockenmasse.

## stage

stage_casts_doubt = Stufe { $stage } macht das Folgende zweifelhaft: { LIST($reasons, join: "; ") }. Ihr eigener Spitzenwert hat die Kontrollen bisher bestanden.
stage_creep_hold_began = { NUMBER($stress_kpa) } wird für { $duration_min } gehalten
stage_fall_before_stop = die Scherspannung fiel kurz vor dem Halt, und die Prognose beruht auf diesem Abschnitt
stage_gap_before_stop = die Messwerte fielen kurz vor dem Halt aus, und die Prognose beruht auf diesem Abschnitt
stage_harm_at_peak = Stufe { $stage } brachte den Probekörper wahrscheinlich bis zum Spitzenwert
stage_harm_on_return = die Rückfahrt nach Stufe { $stage } kam der Festigkeit des Probekörpers nahe
stage_harm_past_peak = Stufe { $stage } scherte den Probekörper über den Spitzenwert hinaus
stage_hold_ended = Die { $keep ->
        [displacement] Relaxationsphase
       *[stress] Kriechphase
    } endete bei { NUMBER($at_mm, decimals: 3) } und { NUMBER($stress_kpa) }
stage_holds_missed = sie endete, bevor { $count } ihrer Haltephasen ausgeführt waren
stage_interval_not_reached = sie hielt nahe dem Spitzenwert, bevor das Intervall { NUMBER($width_fraction) } breit war
stage_loaded_earlier = der Probekörper trug vor dem Abscheren { NUMBER($stress_kpa) }, daher kann der Spitzenwert schon da überschritten worden sein
stage_no_clear_peak = { $stop_reason ->
        [recording_ended] die Aufzeichnung
       *[travel_limit] der Fahrweg
    } endete ohne klaren Spitzenwert, daher kann die Festigkeit höher sein
stage_normal_stress_off = die Normalspannung beim Abscheren war { $varied ->
        [yes] { NUMBER($minimum_kpa, unit: "none") } bis { NUMBER($maximum_kpa) }
       *[no] { NUMBER($maximum_kpa) }
    } statt der geplanten { $planned_kpa }
stage_overconsolidated = der Probekörper hat schon { $stress_kpa } getragen und ist daher überkonsolidiert
stage_past_peak = über den Spitzenwert hinaus abgeschert, was die späteren Stufen schwächen kann
stage_peak_too_low = der Spitzenwert ist nur das { NUMBER($ratio, decimals: 2) }-Fache der Normalspannung, weniger als bei fast jedem Boden
stage_prediction_overdue = die Prognose ist überfällig
stage_prediction_unreliable = ihre Prognose ist nicht verlässlich: { $doubt }
stage_relaxation_hold_began = { NUMBER($at_mm, decimals: 3) } wird für { $duration_min } gehalten, ausgehend von { NUMBER($stress_kpa) }
stage_too_little_curve = ihre Kurve ist für eine Prognose zu kurz
stage_undrained = sie war möglicherweise nicht dräniert: der Bruch { $basis ->
        [predicted] hätte { NUMBER($took_min, figures: 2) } gedauert
       *[measured] dauerte { NUMBER($took_min, figures: 2) }
    }, die Dränung erfordert { NUMBER($needed_min, figures: 2) }
stage_verdict = Stufe { $stage } ist { WORD($verdict) }: { LIST($reasons, join: "; ") }.
stage_warning = Stufe { $stage }: { $warning }
stage_weakened = { $harm }, was ihn geschwächt haben kann
stage_weakens_later = { $harm }, was ihn in den späteren Stufen schwächen kann

## station

station_test_interrupted = Der Versuch ist unterbrochen: { $reason }
station_unload = Entlasten (Quelle: { $source })

## step

step_failed_in_cycles = der Probekörper brach bei den Zyklen, seine Festigkeit ist daher nicht mehr die Spitzenscherfestigkeit
step_failed_in_history = der Probekörper brach in der Belastungsgeschichte, seine Festigkeit ist daher nicht mehr die Spitzenscherfestigkeit
step_history_late = die Belastungsgeschichte dauerte { NUMBER($late_min, decimals: 1) } länger als ihre Tabelle
step_no_travel_to_release = die Scherlast ging nach Stufe { $stage } nicht zurück: { NUMBER($stress_kpa) } bleiben. Der Antrieb ist am Ende seines Fahrwegs
step_normal_load_stuck = die Normallast ging nicht zurück: { NUMBER($force_n) } bleiben
step_preload = die Scherspannung zeigt vor dem Abscheren { NUMBER($stress_kpa) }
step_return_ended = Die Rückfahrt endet { NUMBER($short_mm) } vor null: die Scherspannung in Gegenrichtung ist { NUMBER($reverse_kpa) }
step_shear_load_stuck = die Scherlast ging nach Stufe { $stage } nicht zurück: { NUMBER($stress_kpa) } bleiben
step_vertical_gauge_stuck = der vertikale Wegaufnehmer bewegte sich nicht, als die Normallast um { NUMBER($by_fraction) } geändert wurde, und kann sie daher nicht regeln

## stop

stop_reason_failure_limit = erreichte den Grenzscherweg
stop_reason_fixed_displacement = erreichte den geplanten Scherweg
stop_reason_narrow_interval = erreichte das verlangte Intervall
stop_reason_operator = wurde vom Bediener beendet
stop_reason_peak_passed = überschritt ihren Spitzenwert
stop_reason_recording_ended = erreichte das Ende der Aufzeichnung
stop_reason_target_mobilization = erreichte die Zielmobilisierung
stop_reason_travel_limit = erreichte das Ende des Fahrwegs

## switch

switch_name = { $switch ->
        [emergency_stop] der Not-Halt
        [forward_limit] der vordere Endschalter
       *[backward_limit] der hintere Endschalter
    }
switch_pressed = { $switch } ist betätigt
switch_unreadable = { $switch } ist nicht lesbar ({ $problem })

## system

system_asked_to_close = eine Aufforderung zum Schließen
system_console_closed = Schließen der Konsole
system_interrupted = Unterbrochen.
system_log_off = eine Abmeldung
system_shutdown = ein Herunterfahren
system_signal = { $name }
system_task_failed = Ein unerwarteter Fehler ist aufgetreten ({ $task }). Die übrige Arbeit läuft weiter.

## table

table_at = { $file }, { $place }
table_box = { NUMBER($length_mm, figures: 4, unit: "none") } x { NUMBER($width_mm, figures: 4) } rechteckig
table_box_given = Scherbüchse: { $box }, wie angegeben.
table_box_not_stated = die Datei nennt die Maße der Scherbüchse nicht mit Einheit
table_box_of_one_size = { NUMBER($size_mm, figures: 4) } { $shape ->
        [circular] rund
       *[square] quadratisch
    }
table_box_other_shape = die Scherbüchse in der Datei hat nicht die angegebene Form
table_box_out_of_range = das Maß der Scherbüchse in der Datei ist unklar oder liegt nicht zwischen { NUMBER($minimum_mm, figures: 4, unit: "none") } und { $maximum_mm }
table_box_shape_unknown = die Datei nennt ein Maß, aber nicht, ob es Seite oder Durchmesser ist
table_box_sizes_disagree = die Maße der Scherbüchse in der Datei widersprechen sich
table_box_stated = Scherbüchse: { $box }, laut Datei.{ $is_shape_assumed ->
        [yes] {" "}Nur die Fläche ist genannt, die Form ist daher angenommen.
       *[no] {""}
    }
table_decimal_comma = Die Zahlen haben ein Dezimalkomma.
table_footer = Fußzeile ausgelassen, { $place }.
table_incomplete_reading = Letzter Messwert ausgelassen ({ $place }): er ist unvollständig.
table_missing_readings = { NUMBER($count, grouping: "yes") } { $count ->
        [one] Messwert
       *[other] Messwerte
    } ohne Wert in { LIST($columns, join: "or") } ausgelassen ({ $places }).
table_missing_values = { NUMBER($count, grouping: "yes") } { $count ->
        [one] Messwert
       *[other] Messwerte
    } von { $column } ohne Wert ({ $places }). Es gilt der Wert davor.
table_not_shearing = { QUOTE($label) } ausgelassen, { $place }: kein Abscheren.
table_numbers = { $more ->
        [0] { LIST($numbers, join: "and") }
       *[other] { $numbers } und { NUMBER($more, grouping: "yes") } weitere
    }
table_other_headings = Tabelle mit anderen Überschriften bei { $place } ausgelassen.
table_place = { $sheet ->
        [none] {""}
       *[other] Blatt { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] Zeile { $line },{" "}
    }{ $counts ->
        [row] Zeile
        [column] Spalte
        [stage] Stufe
        [value] Wert
       *[line] Zeile
    } { $number }
table_places = { $sheet ->
        [none] {""}
       *[other] Blatt { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] Zeile { $line },{" "}
    }{ $counts ->
        [row] Zeilen
        [column] Spalten
        [stage] Stufen
        [value] Werte
       *[line] Zeilen
    } { $numbers }
table_range = { $first } bis { $last }
table_remark = Bemerkung { QUOTE($text) } bei { $place } ausgelassen.
table_sheet = { $file }, Blatt { QUOTE($sheet) }
table_short = Kurze Tabelle bei { $place } ausgelassen.
table_slow_channel = Eine leere Zelle in { $column } erhält den Wert davor.
table_stress_from_name = Die Normalspannung ist einem Namen entnommen ({ $place }).
table_stress_in_doubt = Normalspannung oder Normallast bei { $place } ausgelassen: Einheit, Dezimalzeichen oder Scherbüchse ist zweifelhaft.
table_stress_stated = Normalspannung: { NUMBER($stress_kpa, figures: 5) }, aus { $place } in { $unit }.
table_stresses_unmatched = Die Datei nennt { $stresses } Normalspannungen für { $curves } Kurven, daher wird keine übernommen.
table_text_found = Text in { $encoding }, getrennt durch { $name ->
        [tab] Tabulatoren
        [semicolon] Semikolons
        [bar] Striche
        [comma] Kommas
        [space] Leerzeichen
       *[other] { QUOTE($separator) }
    }.

## test

test_emergency_stop = Not-Halt
test_gap = Keine Messwerte für { NUMBER($gap_s) }
test_state = Der Versuch ist { WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { $reason }
    }
test_suspended_too_long = { $reason }, und das seit { NUMBER($for_s) }

## text

text = { $text }
text_at = { $place }: { $message }
text_sentence = { SENTENCE($message) }

## tic

tic_acceleration_not_held = er hat die gesendete Beschleunigung nicht übernommen
tic_error = { $bit ->
        [1] einen Fehler der Motorendstufe
        [2] eine zu niedrige Versorgungsspannung
        [3] einen betätigten Not-Aus
        [4] ein ungültiges Eingangssignal
       *[8] eine aktive ERR-Leitung
    }
tic_had_error = er hatte { $error } und kann Schritte verloren haben
tic_has_error = er hat { $error }
tic_invalid_state = er sendete den Zustand { $state }, den kein Tic hat
tic_move_not_held = er hat den gesendeten Fahrbefehl nicht übernommen
tic_not_recognised = er antwortet nicht wie ein Tic
tic_stopped_abruptly = er wurde abrupt angehalten und kann Schritte verloren haben
tic_switched_off = sein Motor wurde abgeschaltet und kann gerutscht sein
tic_time_out_too_short = seine Befehlszeitüberwachung beträgt { $timeout }
tic_wrong_control_mode = er würde einen Halt ignorieren
tic_wrong_error_response = er würde bei Ausfall des PCs eine feste Position anfahren
tic_wrong_step_mode = sein Schrittmodus ist nicht 1/{ $microsteps } wie im Profil

## uncertainty

uncertainty_allowance = Angenommen. Die nächste Tabelle zeigt, was davon bekannt ist
uncertainty_apparatus = Die bekannten Beiträge des Prüfgeräts ergeben { NUMBER($known_fraction, decimals: 2) }, { $is_covered ->
        [yes] was innerhalb des Zuschlags liegt.
       *[no] mehr als der Zuschlag, daher sind die Intervalle zu schmal.
    }{ $unknown_count ->
        [0] {""}
        [one] {" "}Ein Beitrag ist unbekannt.
       *[other] {" "}{ $unknown_count } Beiträge sind unbekannt.
    }
uncertainty_area = { $tolerance_mm ->
        [none] Die Maße der Scherbüchse sind nicht angegeben
       *[other] Ihr Maß wird auf { $tolerance_mm } genau angenommen. Ein Fehler skaliert beide Spannungen und verschiebt daher nur c'
    }
uncertainty_budget = Jeder Einfluss gibt an, um wie viel diese Quelle die Festigkeit am Ende eines 90-%-Intervalls zu hoch machen kann. Er gilt für das Mittel der geprüften Normalspannungen, { NUMBER($normal_kpa) }, wo die Festigkeit { NUMBER($strength_kpa) } beträgt. Zur kleinsten Normalspannung hin sind die Einflüsse größer.
uncertainty_calibration = { $error_n ->
        [none] Keine Kalibrierung mit größter Abweichung ist aufgezeichnet
       *[other] Die größte Abweichung der Kalibrierung ist { NUMBER($error_n, figures: 2) }, ohne die ihres Normals
    }
uncertainty_intervals = Die 90-%-Intervalle sind { $cohesion_low_kpa ->
        [none] {""}
       *[other] { NUMBER($cohesion_low_kpa, unit: "none") } bis { NUMBER($cohesion_high_kpa) } für c' und{" "}
    }{ NUMBER($low_deg, unit: "none") } bis { NUMBER($high_deg) } für φ'.
uncertainty_lower_bound = Untere Grenze: c' = { NUMBER($cohesion_kpa) }, φ' = { NUMBER($friction_angle_deg) }.
uncertainty_lower_bound_meaning = Die Festigkeit liegt bei Normalspannungen von { NUMBER($low_kpa, unit: "none") } bis { NUMBER($high_kpa) } mit einer Wahrscheinlichkeit von 95 % über der unteren Grenze. Dies ist eine untere Grenze dieser Messung, kein charakteristischer Wert im Sinne einer Bemessungsnorm.
uncertainty_no_budget = Das veröffentlichte Verfahren gibt kein Maß für seinen Fehler, daher hat dieses Ergebnis keine Intervalle, keine untere Grenze und kein Unsicherheitsbudget.
uncertainty_normal_load = { $is_measured ->
        [yes] Die Schergerade verwendet die gemessene Last, daher bleiben nur die Fehler des Kraftaufnehmers
       *[no] Sie wurde hier nicht gemessen und gilt wie angegeben
    }
uncertainty_not_covered = Das Budget umfasst nicht die Probenahme, die Herstellung des Probekörpers, die Streuung des Baugrunds und Schäden, die eine Stufe der nächsten zufügt.
uncertainty_prediction = { COUNT($stages) ->
        [0] Jeder Spitzenwert wurde gemessen
        [one] Das Intervall des prognostizierten Spitzenwerts von Stufe { LIST($stages) }
       *[other] Die Intervalle der prognostizierten Spitzenwerte der Stufen { LIST($stages, join: "and") }, deren Fehler teils zusammenhängen
    }
uncertainty_prediction_replaced = ihr prognostizierter Spitzenwert ist durch den gemessenen von Stufe { $stage } ersetzt
uncertainty_remedy = Ein weiterer Probekörper, bei { NUMBER($normal_kpa, figures: 4) } bis zum Bruch abgeschert, würde { $replaced_stage ->
        [none] {""}
       *[other] die Prognose von Stufe { $replaced_stage } ersetzen und{" "}
    }φ' auf etwa ±{ NUMBER($within_deg) } bestimmen. { $is_enough ->
        [yes] Das sollte den Zweifel klären, wenn sein Spitzenwert zu den anderen passt.
       *[no] Ein Zweifel bliebe.
    }
uncertainty_resolution = { $step_n ->
        [none] Sein kleinster Schritt ist nicht aufgezeichnet
       *[other] Sein kleinster Schritt ist { NUMBER($step_n, figures: 2) }
    }
uncertainty_scatter = Die Streuung von 211 Proben aus der Praxis um ihre eigenen Geraden, aktualisiert mit { $count ->
        [one] diesem Spitzenwert
       *[other] diesen { $count } Spitzenwerten
    }
uncertainty_together = Die Wurzel der Summe ihrer Quadrate
uncertainty_zero = { $drift_n ->
        [none] Er wurde nicht nach jeder Stufe kontrolliert
       *[other] Bei den Kontrollen ohne Last lag er innerhalb von { NUMBER($drift_n, decimals: 1) }
    }

## upload

upload_failure_limit = { $name }: der Grenzscherweg ist { $limit_mm }.

## validation

validation_no_box_stated = ihre Versuche nennen keine Maße der Scherbüchse
validation_not_used = { COUNT($stages) ->
        [one] Der Spitzenwert von Stufe { LIST($stages, join: "and") } wurde
       *[other] Die Spitzenwerte der Stufen { LIST($stages, join: "and") } wurden
    } unter keiner Validierung des Labors prognostiziert.
validation_outside = Dieser Versuch liegt außerhalb des Bereichs der Validierung { $number }: { LIST($differences, join: "; ") }.
validation_outside_angle = sie umfasst φ' von { $low_deg } bis { $high_deg }
validation_outside_box = sie umfasst Scherbüchsen von { $is_one ->
        [yes] { $high_mm }
       *[no] { $low_mm } bis { $high_mm }
    }
validation_outside_hint = ihren Versuchen war kein erwarteter Scherweg am Spitzenwert vorgegeben
validation_outside_procedure = { COUNT($stages) ->
        [one] Stufe { LIST($stages, join: "and") } wurde
       *[other] die Stufen { LIST($stages, join: "and") } wurden
    } anders abgeschert oder angehalten
validation_outside_soil = { $soil ->
        [none] die Bodenart dieses Versuchs ist nicht angegeben
       *[other] keiner ihrer Böden ist als { WORD($soil) } angegeben
    }
validation_outside_stress = sie umfasst Normalspannungen von { NUMBER($low_kpa, unit: "none") } bis { NUMBER($high_kpa) }
validation_outside_target = der Bediener änderte das Ziel des Halts
validation_outside_version = sie gilt für shearpilot { $validated }, dieser Versuch lief mit { $used }
validation_since_withdrawn = Die Validierung { $number } wurde am { WORD($day) } zurückgezogen.
validation_used = { COUNT($stages) ->
        [one] Der Spitzenwert von Stufe { LIST($stages, join: "and") } wurde
       *[other] Die Spitzenwerte der Stufen { LIST($stages, join: "and") } wurden
    } unter der Validierung { $number } des Labors prognostiziert, freigegeben von { $who } am { WORD($day) }.

## verdict

verdict_all_left_out = Jede Stufe ist ausgelassen.
verdict_angle_uncertain = Die Schergerade ist zu unsicher: das 90-%-Intervall von φ' ist { NUMBER($low_deg, unit: "none") } bis { NUMBER($high_deg) }.
verdict_calibration_unchecked = Die Kalibrierungen werden als richtig angenommen: ein Kraftaufnehmer, der schon vor der Belastung falsch war, oder ein Wegaufnehmer mit falschem Maßstab kann unbemerkt bleiben.
verdict_ended_early = Der Versuch ist { WORD($state) }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_gain_unchecked = Die Scherkraft wurde kein zweites Mal gemessen, daher kann eine langsame Änderung der Empfindlichkeit ihres Aufnehmers unbemerkt bleiben.
verdict_impossible_density = { COUNT($stages) ->
        [one] Stufe
       *[other] Stufen
    } { LIST($stages, join: "and") }: kein Boden hat eine Feuchtdichte von { NUMBER($density_mg_m3) }.
verdict_impossible_envelope = Die Spitzenwerte ergeben eine Schergerade, die kein Boden hat; mindestens einer ist also falsch.
verdict_no_horizontal_gauge = Es gibt keinen horizontalen Wegaufnehmer, daher kann ein Schlupf oder Zählfehler des Antriebs unbemerkt bleiben.
verdict_no_normal_load_cell = Die Normallast wurde nicht gemessen, daher kann eine verlorene oder falsche Last unbemerkt bleiben.
verdict_no_vertical_gauge = Es gibt keinen vertikalen Wegaufnehmer, daher wurden Konsolidation und Volumenänderung nicht verfolgt.
verdict_none_measured = Keine Stufe wurde bis zum Bruch abgeschert, daher stützt kein gemessener Spitzenwert die prognostizierten.
verdict_not_finished = Der Versuch ist nicht beendet{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_peaks_scattered = Die Spitzenwerte liegen weit von einer Geraden.
verdict_residual_doubtful = Die Restscherfestigkeit bei { NUMBER($normal_kpa, figures: 4) } ist zweifelhaft: { LIST($reasons, join: "; ") }.
verdict_residual_not_steady = sie war noch nicht stationär
verdict_run_by_hand = Der Motor wurde von Hand bedient, daher wurde der Weg des horizontalen Wegaufnehmers nicht mit ihm verglichen.
verdict_stage_doubtful = Stufe { $stage } ist zweifelhaft: { LIST($reasons, join: "; ") }.
verdict_stage_invalid = Stufe { $stage } ist ungültig und geht nicht in die Schergerade ein: { LIST($reasons, join: "; ") }.
verdict_stage_unchecked = { COUNT($stages) ->
        [one] Stufe { LIST($stages, join: "and") } lief
       *[other] Stufen { LIST($stages, join: "and") } liefen
    } mit einer Programmversion, die ihre Sensoren nicht gegeneinander kontrollierte.
verdict_strength_uncertain = Die Schergerade ist zu unsicher: bei { NUMBER($normal_kpa) } ist das 90-%-Intervall der Festigkeit { NUMBER($low_kpa, unit: "none") } bis { NUMBER($high_kpa) }.
verdict_stress_ratio_rises = Die Stufen widersprechen sich: das Verhältnis von Spitzenwert zu Normalspannung ist in Stufe { $higher_stage } um { NUMBER($by_fraction) } höher als in Stufe { $lower_stage }, obwohl es selten mit der Normalspannung steigt.
verdict_summary = Bewertung: { $verdict ->
        [sound] KONTROLLEN BESTANDEN
        [doubtful] ZWEIFELHAFT
        [invalid] UNGÜLTIG
       *[none] KEINE
    }. { COUNT($reasons) ->
        [0] Die Kontrollen der Messwerte, der Durchführung und des Ergebnisses ergaben keinen Anlass zu Zweifeln.
       *[other] { LIST($reasons, join: " ") }
    }
verdict_zero_unchecked = Der Nullpunkt des Scherkraftaufnehmers konnte nach { COUNT($stages) ->
        [one] Stufe
       *[other] den Stufen
    } { LIST($stages, join: "and") } nicht kontrolliert werden, daher kann eine Drift unbemerkt bleiben.

## watch

watch_file_not_answering = { $path }: Datenträger oder Netzwerk antwortet nicht. Es wird gewartet.
watch_file_unreadable = { $path }: { $cause }. Es wird gewartet.
watch_log_is_back = Die Messdatei wird wieder verfolgt.
watch_normal_stress_assumed = ihre Normalspannung ist unbekannt, daher gilt die der vorigen Stufe
watch_old_readings = Die Messdatei enthält schon { $count } Messwerte. Sie werden ausgelassen, außer einem noch laufenden Abscheren.
watch_other_box = die Messdatei nennt eine Scherbüchse von { $box }, die nicht die des Plans ist
watch_no_log_yet = { $path } enthält noch keine Messdatei. Es wird gewartet.
watch_other_file = Nun wird { $path } verfolgt.
watch_other_normal_stress = die Messdatei hat eine Normalspannung von { NUMBER($logged_kpa) } statt der geplanten { $planned_kpa }
watch_resumed = Die Messdatei wird ab der letzten Stelle weiter verfolgt.
watch_sheared_before = sie wurde neu begonnen, nachdem bis { NUMBER($at_mm) } abgeschert war
watch_stage_began = Stufe { $stage } { $again ->
        [yes] begann erneut
       *[no] begann
    } unter { NUMBER($normal_stress_kpa, figures: 4) }. { $to_failure ->
        [yes] Sie läuft bis zum Bruch.{" "}
       *[no] {""}
    }Der Grenzscherweg ist { $limit_mm }.
watch_stop = Stufe { $stage } { $reason }, bei einem Scherweg von { NUMBER($at_mm) }.
watch_stop_now = { $call } Die Scherbüchse hat sich seitdem um { NUMBER($beyond_mm) } bewegt.
watch_stopped = ihr Halt wurde bei { NUMBER($called_mm) } { $in_time ->
        [yes] angesagt
       *[no] fällig, aber nicht rechtzeitig angesagt
    }, und das Gerät hielt bei { NUMBER($at_mm) }
watch_stopped_uncalled = das Gerät hielt bei { NUMBER($at_mm) }, bevor der Halt angesagt wurde
watch_unchecked_box = Es war keine quadratische oder runde Scherbüchse angegeben, daher wird eine von { $size_mm } angenommen.
watch_unchecked_frame = Das Gerät lief mit seinem eigenen Programm, und die Messwerte stammen aus dessen Messdatei. Seine Sensoren wurden nicht gegeneinander kontrolliert, und die Konsolidation wurde nicht verfolgt.
watch_unchecked_normal_stress = Die Messdatei enthält keine Messwerte der Normallast, daher kann eine verlorene oder falsche Last unbemerkt bleiben.
watch_unchecked_rate = { $is_stated ->
        [yes] Die Schergeschwindigkeit ist die geplante und wurde nicht gemessen.
       *[no] Die Schergeschwindigkeit ist unbekannt, daher wurde die Dränung nicht kontrolliert.
    }

## workbook

workbook_found = Eine Excel-Arbeitsmappe.
workbook_hidden_sheet = Ausgeblendetes Blatt { QUOTE($sheet) } ausgelassen.
workbook_sheet_without_curve = Auf dem Blatt { QUOTE($sheet) } wurde keine Kurve gefunden.

## zero

zero_corrected = der Nullpunkt des Scherkraftaufnehmers hatte sich { $is_before ->
        [yes] vor dem Abscheren um { NUMBER($by_n, decimals: 1, sign: "always") } verschoben und wurde korrigiert
       *[no] beim Entlasten um { NUMBER($by_n, decimals: 1, sign: "always") } verschoben und wurde von da an korrigiert
    }
zero_drifted = der Nullpunkt des Scherkraftaufnehmers war { $is_before ->
        [yes] vor dem Abscheren
       *[no] beim Entlasten
    } um { NUMBER($by_n, decimals: 1, sign: "always") } gedriftet
zero_not_found = die Scherlast verschwand weder dort, wo ihr Aufnehmer null zeigte, noch innerhalb von { NUMBER($by_n) } davon
zero_still_drifting = der Nullpunkt des Scherkraftaufnehmers driftete vor dem Abscheren so schnell, dass er sich seitdem um { NUMBER($by_n, sign: "always") } verschoben haben kann, und war nicht erneut kontrollierbar

## word

word-aborted = abgebrochen
word-allowance-for-the-apparatus = Zuschlag für das Prüfgerät
word-area-of-the-box = Fläche der Scherbüchse
word-assumed = angenommen
word-by-the-gauge = über den Wegaufnehmer
word-checks-passed = Kontrollen bestanden
word-clayey-gravel = toniger Kies
word-clayey-sand = toniger Sand
word-clayey-sand-with-gravel = toniger, kiesiger Sand
word-clean-gravel = reiner Kies
word-clean-sand = reiner Sand
word-completed = abgeschlossen
word-constant-load = konstante Last
word-constant-stiffness = konstante Steifigkeit
word-constant-volume = konstantes Volumen
word-degree-x = Grad { $x }
word-dense = dicht
word-dense-x = { WORD($x) }, dicht
word-displacement = Scherweg
word-doubt = Zweifel
word-doubtful = zweifelhaft
word-due-x = fällig am { WORD($x) }
word-fault = Störung
word-faulted = durch eine Störung beendet
word-firm = steif
word-firm-x = { WORD($x) }, steif
word-gap = Lücke
word-hold = Haltephase
word-horizontal-gauge = horizontaler Wegaufnehmer
word-idle = Stillstand
word-interrupted = unterbrochen
word-interval = Intervall
word-invalid = ungültig
word-job = Auftrag
word-lean-clay = leicht plastischer Ton
word-left-out = ausgelassen
word-linear = linear
word-link = Verbindung
word-location = Entnahmestelle
word-log = Messdatei
word-loose = locker
word-loose-x = { WORD($x) }, locker
word-measured = gemessen
word-medium-dense = mitteldicht
word-medium-dense-x = { WORD($x) }, mitteldicht
word-mobilization = Mobilisierung
word-new-zero = neuer Nullpunkt
word-none = keine
word-normal = Normallast
word-normal-force = Normalkraft
word-normal-load = Normallast
word-normal-load-cell-calibration = Normalkraftaufnehmer, Kalibrierung
word-normal-load-cell-resolution = Normalkraftaufnehmer, Auflösung
word-operator = Bediener
word-paused = angehalten
word-peak = Spitzenwert
word-picked = gewählt
word-plan = Plan
word-plastic-clay = ausgeprägt plastischer Ton
word-predicted = prognostiziert
word-prediction = Prognose
word-project = Projekt
word-published = veröffentlicht
word-ready = bereit
word-release = Entlasten
word-remoulded = aufbereitet
word-replaced = ersetzt
word-resumed = Fortsetzung
word-return = Rückfahrt
word-robust = robust
word-run-x = Versuch { $x }
word-running = im Gang
word-sample = Probe
word-sand-with-gravel = kiesiger Sand
word-scatter-of-specimens = Streuung der Probekörper
word-shear = Scherlast
word-shear-drive = Scherantrieb
word-shear-force = Scherkraft
word-shear-load-cell-calibration = Scherkraftaufnehmer, Kalibrierung
word-shear-load-cell-resolution = Scherkraftaufnehmer, Auflösung
word-silt = Schluff
word-silty-gravel = schluffiger Kies
word-silty-sand = schluffiger Sand
word-silty-sand-with-gravel = schluffiger, kiesiger Sand
word-soft = weich
word-soft-x = { WORD($x) }, weich
word-soil = Boden
word-soil-type = Bodenart
word-spike = Ausreißer
word-stage = Stufe
word-state = Zustand
word-stiff = halbfest
word-stiff-x = { WORD($x) }, halbfest
word-stop = Halt
word-stop-missed = Halt versäumt
word-stress = Spannung
word-submerged = unter Wasser
word-suspended = ausgesetzt
word-the-file = Die Datei
word-the-instrument-s = die des Messgeräts
word-tilt = Verkippung
word-together = Zusammen
word-undated = ohne Datum
word-undisturbed = ungestört
word-verdict = Bewertung
word-vertical = Vertikalweg
word-vertical-gauge = vertikaler Wegaufnehmer
word-very-dense = sehr dicht
word-very-dense-x = { WORD($x) }, sehr dicht
word-very-loose = sehr locker
word-very-loose-x = { WORD($x) }, sehr locker
word-very-soft = sehr weich
word-very-soft-x = { WORD($x) }, sehr weich
word-very-stiff = fest
word-very-stiff-x = { WORD($x) }, fest
word-waiting = in Wartestellung
word-warning = Warnung
word-within-x = Abweichung bis { WORD($x) }
word-zero-of-the-shear-load-cell = Nullpunkt des Scherkraftaufnehmers
