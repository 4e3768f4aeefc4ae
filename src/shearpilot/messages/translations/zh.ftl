### Simplified Chinese. Written by a language model, and not checked by a native speaker.

## alarm

alarm_watch_ended = { $reason }

## amendment

amendment_cohesion_fixed = 强度包线按 c' = 0 拟合。
amendment_left_out = 未用于强度包线
amendment_peak_picked = 取 { NUMBER($at_mm) } 处的应力作为峰值
amendment_picked_before_failure = 破坏前已停止，所选应力低于其强度
amendment_straight_part = 直线段由人工选定，为 { NUMBER($from_min, figures: 6, unit: "none") } 至 { $to_min }
amendment_with_reason = { $amendment }。{ $reason }

## ascii

ascii_command_rejected = 对 { QUOTE($command) } 的应答为 { $reply }
ascii_decimals_changed = 发送了 { $reply }，小数位数与之前不同
ascii_neither_yes_nor_no = 发送了 { $reply }，而非 { QUOTE($yes) } 或 { QUOTE($no) }
ascii_wrong_format = 发送了 { $reply }，而非 { QUOTE($expected) }
ascii_wrong_identity = 其标识应答为 { $reply }

## command

command_end_stage = 结束本级
command_extend_consolidation = 固结延长 { $by_min }
command_set_rate = 速率设为 { $rate_mm_per_min }
command_set_target = 目标设为 { $target_fraction }
command_to_abort = 中止
command_to_confirm = { $prompt_id ->
        [none] 确认
       *[other] 确认提示 { $prompt_id }
    }
command_to_continue = 继续
command_to_emergency_stop = 急停
command_to_pause = 暂停

## consolidation

consolidation_ended_by_operator = 由操作员结束
consolidation_load_not_reached = 未达到法向荷载：法向力读数为 { NUMBER($force_n) }，应为 { NUMBER($target_n) }
consolidation_no_readings = 无竖向读数
consolidation_timed_out = 经过 { NUMBER($after_min, figures: 4) } 仍未见主固结结束
consolidation_unfinished = { $stress_kpa } 下{ $flooded ->
        [yes] 浸水
       *[no] 固结
    }：{ $reason }
consolidation_wrong_weights = 法向力读数为 { NUMBER($force_n) }，应为 { NUMBER($target_n) }

## correction

correction_area = 两种应力均按逐渐减小的接触面积计算。
correction_box_friction = 剪切力已扣除剪切盒摩擦力 { $friction_n }。
correction_from_frame_check = { CLAUSE($correction) }，该值由 { WORD($date) }的机架检查测得。
correction_horizontal_compliance = 位移已扣除机架水平柔度 { $compliance_mm_per_kn }。
correction_of_one_source = { WORD($source) }：{ $correction }
correction_vertical_compliance = 沉降已扣除机架竖向柔度 { $compliance_mm_per_kn }。

## curves

curves_at_rest = 已略去{ $place }：剪切盒静止、回退或处于两级之间。
curves_box_still = 已略去 { $file } 中剪切盒未移动的 { $count } 个读数。
curves_clipped = 剪应力停留在 { NUMBER($peak_kpa, figures: 4) }，类似力传感器或采集仪达到量程上限，实际峰值可能更高
curves_displacement_sign_changed = 位移递减，已改变其符号。
curves_doubt = 曲线 { $number }，{ $place }：{ SENTENCE($doubt) }
curves_gap_at_peak = 最大读数旁缺少一个读数（{ $place }），实际峰值可能更高。
curves_load_in_steps = { $column } 呈阶梯上升，类似固结仪荷载
curves_lone_peak = 最大读数（{ $place }）远高于其他读数。
curves_new_curve = 位移在{ $place }重新起算，视为新曲线。
curves_newest_first = 最新读数在前，已自下而上读取。
curves_normal_stress_drifts = { $place }的法向应力由 { NUMBER($start_kpa, figures: 4, unit: "none") } 变为峰值时的 { NUMBER($peak_kpa, figures: 4) }，取后者。
curves_normal_stress_is_marker = { $place }的法向应力为 { $normal_kpa }，该值是采集仪的过载标记。
curves_normal_stress_jumps = 法向应力在{ $place }突变，但剪切照常进行，视为新的一级。
curves_not_zeroed = 剪切前剪应力读数为 { NUMBER($stress_kpa, figures: 4) }，力传感器零点可能有误
curves_only_settlement = 唯一的位移是 { $column }，类似固结试验
curves_other_test = 标题含有 { QUOTE($word) }
curves_padding = 已略去{ $place }：剪力为 0，类似较短曲线的补位。
curves_place = 曲线 { $number }：{ $place }。
curves_restarted = 已略去{ $place }：该次剪切中断后重新开始。
curves_settlement_as_displacement = { $column } 只是法向荷载下的沉降，类似固结试验
curves_shear_sign_changed = 剪力读数为负，已改变其符号。
curves_spikes = 已略去{ $channel ->
        [displacement] 位移
        [normal] 法向应力
        [vertical] 竖向位移
       *[shear] 剪应力
    }的 { NUMBER($count, grouping: "yes") } 个读数（{ $places }）：尖峰或过载标记（{ NUMBER($value, figures: 5) }）。
curves_stopped_early = 曲线 { $number } 在峰值前停止，其最大读数不是峰值。
curves_stray_readings = 已略去{ $place }：位移回落后又继续增加。
curves_stress_given = 法向应力：按给定值。
curves_title_disagrees = { $place }的标题为 { NUMBER($stated_kpa, figures: 4) }，但数据列为 { NUMBER($measured_kpa, figures: 4) }，以数据列为准。
curves_triaxial_column = { $column } 属于三轴或固结试验
curves_unloaded_before_peak = 剪切荷载在峰值前（{ $place }）卸除。
curves_unsheared_table = 已略去{ $place }的表格：{ $reason }。
curves_unusual_peak = 峰值 { NUMBER($peak_kpa, figures: 4) } 对土而言不常见。
curves_unusual_ratio = { NUMBER($normal_kpa, figures: 4) } 下峰值为 { NUMBER($peak_kpa, figures: 4) }，对土而言不常见。
curves_zeroed = { $place }的位移自首个读数 { NUMBER($zero_mm, figures: 4) } 起算。

## drive

drive_beyond_travel = { $position_mm } 超出仪器行程
drive_enable_dropped = 使能信号丢失
drive_far_from_target = 距目标 { NUMBER($distance_mm, decimals: 2) }，超过单次短行程
drive_invalid_rate = { $rate_mm_per_min } 不是有效速率
drive_is_manual = 本仪器的电机为手动操作
drive_last_stop_unconfirmed = 驱动器未确认上次停止
drive_move_failed = 驱动器未接受移动指令：{ $problem }。
drive_no_answer = 无应答
drive_no_gauge = 水平位移计无读数
drive_no_zero_command = 其配置中无此指令
drive_problem = 驱动器：{ $problem }
drive_restarted = 控制器已重启，位置可能丢失
drive_restarted_before_move = 控制器已重启
drive_restarted_on_opening = { $instrument } 在端口打开时重启，行程限位自当前位置起算。
drive_still_moving = 停止后仍在移动
drive_stop_came_first = 已先收到停止指令
drive_stop_failed = 驱动器未确认停止：{ $problem }。
drive_stop_under_way = 仍在停止过程中
drive_zero_failed = 驱动器未能置零：{ $problem }。

## ds7

ds7_found = ELE DS7 导出文件：单位为 mm 和 N（除以剪切盒初始面积），另有指定者除外。
ds7_missing_readings = 已略去 { NUMBER($count, grouping: "yes") } 个无数值的读数（{ $places }）。
ds7_normal_stress = 法向应力：取 Stress Applied；若剪切时改变了 Weight Applied，则按其比例换算。
ds7_restarted = 已略去{ $place }的 { $count } 个读数：剪切重新开始。
ds7_short_shear = 已略去{ $place }的剪切：读数过少。
ds7_vertical_sign = 竖向读数增大表示{ $sense ->
        [compression] 压缩
       *[dilation] 剪胀
    }。

## encoding

encoding_hint = { $encoding ->
        [none] {""}
       *[other] 文件按 { $encoding } 编码读取。
    }
encoding_unread_column = 已略去{ $column }，其表头无法识别。{ $hint }

## envelope

envelope_cohesion_about_zero = 黏聚力为负（{ NUMBER($cohesion_kpa) }），但其区间包含零。
envelope_few_stresses = 强度包线依据的法向应力少于三级；通常应有三级或以上。
envelope_negative_cohesion = 黏聚力为负（{ NUMBER($cohesion_kpa) }），任何土都不会如此。
envelope_no_load = 没有法向应力下的峰值，因此无强度包线。
envelope_no_usable_peak = 各级均未得到可用的峰值。
envelope_not_rising = 强度未随法向应力增大。
envelope_one_stress = 仅一级法向应力（{ NUMBER($normal_kpa, figures: 4) }）无法同时求得 c' 和 φ'。
envelope_one_usable_stress = 仅一级法向应力下有可用峰值，而求 c' 和 φ' 至少需要两级。
envelope_poor_fit = 数据点偏离直线较远（R² = { NUMBER($r_squared, decimals: 2) }）。
envelope_residual_warning = 残余强度：{ $warning }
envelope_unusual_strength = 在这些法向应力下，该强度对土而言不常见。

## frame

frame_backlash = 回程间隙：{ NUMBER($backlash_mm, decimals: 3) }
frame_box_friction = 剪切盒摩擦力：{ NUMBER($friction_n, decimals: 1) }
frame_check_of_other_box = 机架检查所用剪切盒与本次的 { $box_mm } 剪切盒不同，部分修正未采用。
frame_check_old = 修正值来自 { WORD($date) }的机架检查，已超过一年。
frame_checked_on = { WORD($date) }的机架检查{ $box_mm ->
        [none] {""}
       *[other] ，剪切盒 { $box_mm }
    }：
frame_compliance = 水平柔度：{ NUMBER($compliance_mm_per_kn) }{ $hysteresis_mm ->
        [none] {""}
       *[other] ，滞回 { NUMBER($hysteresis_mm, decimals: 3) }
    }
frame_never_checked = 无机架柔度和摩擦力的检查记录。
frame_sensor = { $sensor }的噪声：{ NUMBER($noise, figures: 2) }{ $resolution ->
        [none] {""}
       *[other] ，分辨力 { NUMBER($resolution, figures: 2) }
    }
frame_vertical_compliance = 竖向柔度：{ NUMBER($compliance_mm_per_kn) }

## grbl

grbl_asleep = Grbl 处于休眠状态
grbl_cannot_set_zero = Grbl 自上电位置起计数
grbl_check_mode = Grbl 处于检查模式
grbl_door_open = Grbl 安全门处于打开状态
grbl_door_was_opened = Grbl 安全门曾被打开
grbl_fluidnc_too_old = 此 FluidNC 不列出其设置
grbl_hard_limit = Grbl 因硬限位停止
grbl_held = Grbl 进给保持曾被按下
grbl_hold_pressed = Grbl 进给保持已按下
grbl_invalid_status = 发送了 { $reply }，不是 Grbl 1.1 的状态
grbl_limit_pressed = Grbl 限位开关已触发
grbl_locked = Grbl 因限位开关或需要回零而锁定
grbl_move_cancelled = Grbl 提前结束移动，类似按下进给保持
grbl_no_position = 其状态中没有以 mm 计的机械位置
grbl_not_recognised = 未表明运行的是 Grbl 1.1 或 FluidNC
grbl_rejected = Grbl 拒绝了 { $command }：{ $error ->
        [8] 非空闲
        [9] 已锁定
        [15] 目标超出软限位
       *[other] { $reply }
    }
grbl_reset_pressed = Grbl 复位按钮已按下
grbl_setting_wrong = ${ $number } 为 { $value }，{ $effect ->
        [work_positions] 因此报告工件坐标
        [inches] 因此以英寸报告
        [coarse_steps] 比配置的步长更粗
        [slow_rate] 达不到最大速率
        [slow_braking] 因此从最大速率停止需超过 { $braking_s }
        [releases_motor] 因此每次移动后电机释放
       *[no_hard_limits] 因此限位开关不能使电机停止
    }
grbl_settings_incomplete = 其设置列表不完整
grbl_settings_wrong = { LIST($settings, join: ". ") }
grbl_silent = { $problem }
grbl_silent_after_alarm = 报警后不再应答
grbl_still_moving = Grbl 仍在移动
grbl_unexpected_state = Grbl 因外部指令处于 { $state } 状态

## heading

heading_ambiguous_loads = { $first } 与 { $second } 含义不明：均可能是剪切荷载或法向荷载。
heading_channel_left_out = 已略去{ $column }：单位不明，或需要剪切盒尺寸。
heading_column = 第 { $number } 列{ $text ->
        [none] {""}
       *[other] {" "}{ QUOTE($text) }
    }
heading_loads_alike = 剪力：{ $doubt }两者同步升降，均视为剪力。
heading_not_found = { WORD($role) }列 { QUOTE($name) } 不在{ COUNT($columns) ->
        [0] 各列
       *[other] { $columns }
    }之中。
heading_pair_left_out = 已略去{ $displacement }和{ $shear }。
heading_read_as = { $quantity ->
        [displacement] 位移
        [shear] 剪力
        [vertical] 竖向位移
       *[normal] 法向荷载
    }：{ $column }，单位 { $unit }{ $is_given ->
        [yes] （按给定）
       *[no] {""}
    }{ $kind ->
        [force] ，除以剪切盒初始面积
        [strain] ，相对于剪切盒长度
       *[other] {""}
    }。
heading_several_columns = { WORD($role) }列可能是{ COUNT($columns) ->
        [0] 任一列
       *[other] { LIST($columns, join: "or") }
    }。
heading_stage_column = 级次或阶段：{ $column }。
heading_unit_option = { WORD($quantity) }的单位（如 { $is_length ->
        [yes] mm 或 in
       *[no] kPa、psi、N 或 kgf
    }）
heading_vertical_left_out = 已略去竖向位移：{ $problem }
heading_vertical_sign = 竖向读数增大表示{ $sense ->
        [compression] 压缩
       *[dilation] 剪胀
    }（{ $basis ->
        [option] 按给定
        [heading] 按表头
       *[assumption] 按假定
    }）。

## import

import_doubtful_stage = 第 { $stage } 级存疑。
import_export_found = shearpilot 导出文件：各级剪切数据，含方案中的修正。
import_export_result = 结果取自该次试验的 CSV 导出文件。导出文件不含试验方案、事件和校准信息。
import_invalid_stage = 已略去第 { $stage } 级：无效。
import_no_clear_peak = 曲线 { $number } 在远未达到破坏位移限值时结束且无明显峰值，可能停止于暂时回落或停滞处。
import_note = { $file }：{ $note }
import_run_found = shearpilot 试验：各级剪切数据，含方案中的修正和法向应力。
import_run_thinned = 较长的一级已抽稀，保留其最大读数。
import_short_stage = 已略去第 { $stage } 级：读数过少。
import_simulated = 本试验为模拟试验。
import_still_rising = 曲线 { $number } 结束时仍在上升且远未达到破坏位移限值，其最大读数不是峰值。

## label

label_after = 修改后
label_afterwards = { $then ->
        [return_to_zero] 向零位回退并卸载
        [release] 卸除剪切荷载
       *[hold] 保持剪切荷载
    }
label_all_peaks_measured = 峰值均为实测
label_amendments = 修改与批准记录
label_apparatus = 仪器
label_apparatus_and_calibration = 仪器与校准
label_as_received = 来样状态
label_authorized_by = 批准
label_auxiliary_sensors = 辅助传感器
label_basis = 依据
label_before = 修改前
label_box_offset_at_start = 剪切盒初始错位
label_box_with_gap = { $size }，开缝 { $gap }
label_bulk_density = 湿密度
label_calibration = 校准
label_caption_consolidation = 各级荷载下的沉降与时间平方根、时间对数的关系。
label_caption_curves = 剪应力与剪切位移的关系。
label_caption_curves_and_vertical = 剪应力、竖向位移与剪切位移的关系。向上为剪胀。
label_caption_cycles = 剪切前的循环加载。
label_caption_envelope = 剪应力与法向应力的关系（等比例）。圆点为实测峰值。
label_caption_predicted = 菱形为预测峰值及其 90 % 区间；方块为停止点。
label_caption_sensors = 试验全过程。位移计为原读数；倾斜自装样时起算。
label_caption_stress_paths = 剪切过程中的法向应力，以及应力路径（等比例）。
label_caption_time = 随时间的变化。加载历程结束后，位移重新从零起算。
label_caption_times = 圆点表示 t₉₀（左）和 t₅₀（右）。
label_caption_traverses = 各次正向剪切，依次排列。
label_certificate_number = { $number }，第 { $revision } 版
label_certificate_title = 直接剪切试验证书
label_checked_by = 审核
label_client = 委托单位
label_compression = 压缩量
label_compression_at_peak = 峰值时压缩量
label_compression_short = 压缩
label_condition = 状态
label_consolidation = 固结
label_consolidation_t90 = 固结时间 t₉₀
label_cv_log_time = cᵥ，时间对数法
label_cv_root_time = cᵥ，时间平方根法
label_cycles = 循环加载
label_depth = 深度
label_description = 土样描述
label_deviations = 与常规方法的偏离
label_deviations_from_standard_method = 与标准方法的偏离
label_direct_shear = 直接剪切
label_doubts = 本结果未通过检查
label_draft = 草稿，未签发
label_drainage_needs = 排水所需时间
label_dry_density = 干密度
label_dry_mass = 干质量
label_duration = 历时
label_effect = 影响
label_elapsed = 历时 (h:min:s)
label_end_of_certificate = 证书结束。
label_envelope = 强度包线
label_failure_limit = 破坏位移限值
label_faults_gaps_and_interventions = 故障、数据中断与人工干预
label_final_water_content = 最终含水率
label_final_wet_mass = 最终湿质量
label_first_sensor = { $role }，第一个传感器
label_flooded = { $load }，浸水
label_for_normal_stresses = 适用法向应力 { $stresses }
label_forward_travel = 正向位移
label_forward_travel_summed = 累计正向位移
label_hidden_peak = 记录峰值（预测时未知）
label_holds_and_histories = 保持阶段与加载历程
label_imported_curves = 导入的曲线
label_in_intervals = 已计入区间
label_in_steps = 分级
label_initial_height = 初始高度
label_initial_void_ratio = 初始孔隙比
label_initial_water_content = 初始含水率
label_instrument = 仪器
label_interval = 90 % 区间
label_intervals = 90 % 区间
label_issued = 签发日期
label_job = 委托编号
label_job_number = 委托编号
label_joint_estimate = 联合估计
label_kind = 类别
label_laboratory_remarks = 试验室备注
label_largest_measured_stress = 最大实测应力
label_largest_particle = 最大粒径
label_location = 取样位置
label_lower_bound = 下限
label_lower_bound_of_measurement = 测量结果下限 (95 %)
label_lower_bound_of_peak = 峰值强度下限 (95 %)
label_maximum = 最大值
label_mean_rate_achieved = 实际平均速率
label_measured_curve = 实测曲线
label_measured_peak = 实测峰值
label_measuring_traverses = 测量剪切次数
label_method = 试验方法
label_minimum = 最小值
label_no_peak = 各级均未得到峰值
label_no_peak_envelope = 无峰值强度包线
label_normal_boundary = 法向边界条件
label_normal_stress = 法向应力
label_normal_stress_sigma = 法向应力 σₙ
label_not_finished = 未完成
label_not_given = 未提供
label_not_known = 未知
label_not_stated = 未注明
label_nothing_sheared = 尚未进行剪切
label_of_type = 类型 { $type }
label_one_normal_stress = 无强度包线：仅一级法向应力
label_page = 第 { $page } 页，共 { $pages } 页
label_particle_density = 土粒密度
label_peak = 峰值
label_peak_at = 峰值位移
label_peak_shear_stress = 峰值剪应力
label_peak_strength = 峰值强度（{ $basis }{ $is_fixed ->
        [yes] ，c' 取 0
       *[no] {""}
    }）
label_peak_without_cohesion = 峰值，c' = 0
label_peaks_predicted = { $count } 个峰值中 { $predicted } 个为预测值
label_planned_afterwards = 计划后续操作
label_planned_end = 计划终止条件
label_planned_normal_stress = 计划法向应力
label_predicted_live = 实时预测值
label_predicted_peak = 预测峰值及 90 % 区间
label_predicted_peaks = 预测峰值
label_predicted_revised = 修正预测值
label_predicted_value = { $value }（预测）
label_preparation = 制样方法
label_procedure = 试验步骤
label_project = 工程名称
label_project_and_sample = 工程与土样
label_rate = 剪切速率
label_rate_set = 设定速率
label_readings = 读数数量
label_received = 收样日期
label_recorded_envelope = 记录峰值（模拟器）
label_recorded_peak = 记录峰值
label_recorded_peaks = 记录峰值
label_reference = 编号
label_reliable = 可靠
label_remarks = 备注
label_report_title = 直接剪切试验报告
label_residual = 残余
label_residual_shear_stress = 残余剪应力
label_residual_strength = 残余强度
label_residual_without_cohesion = 残余，c' = 0
label_reverse_stress = 反向应力
label_rig = 直剪仪
label_role = 用途
label_root_of_time = 时间平方根 (√min)
label_round_box = 圆形，直径 { $diameter }
label_run_by = 控制程序
label_sample = 土样
label_sample_id = 土样标识
label_sample_type = 土样类型
label_sampled = 取样日期
label_saturation = 饱和度
label_sensor = 传感器
label_settlement = 沉降量
label_shear_box = 剪切盒
label_shear_displacement = 剪切位移
label_shear_stages = 各级剪切
label_shear_stress_at_start = 初始剪应力
label_shear_stress_tau = 剪应力 τ
label_signature = 签名及日期
label_signatures = 签名
label_simulated = 模拟试验
label_soil_type = 土类
label_source = 来源
label_specimen = 试样
label_specimens = 试样数
label_stage = 级次
label_stage_number = 第 { $stage } 级
label_stage_unused = 第 { $stage } 级：{ $why ->
        [replaced] 已替换
        [left_out] 已剔除
       *[invalid] 无效，已剔除
    }
label_started = 开始时间
label_steady = 已稳定
label_stop_peak_displacement = 停止位移 / 峰值位移
label_stopped_at = 停止位移
label_stopped_early = 提前停止
label_strength = 抗剪强度
label_submerged = 浸水
label_swelling_on_flooding = 浸水膨胀量
label_t100_root_time = t₁₀₀，时间平方根法
label_test_ended = 试验{ WORD($state) }
label_test_not_finished = 试验未完成
label_tested = 试验日期
label_tested_by = 试验
label_time = 时间 (min)
label_too_little_curve = 曲线过短
label_uncertainty = 不确定度
label_uncorrected = 未修正
label_uncorrected_envelope = 未修正（最大实测应力）
label_validation = 方法确认
label_value_at = { $value }（{ $stress }）
label_verdict = 判定
label_void_ratio = 孔隙比
label_water_content = 含水率
label_wet_mass = 湿质量
label_what = 项目
label_what_happened = 事件
label_what_sensors_could_not_check = 传感器无法检查的项目
label_when = 时间 (UTC)
label_who = 人员
label_why = 原因
label_why_it_stopped = 停止原因
label_with_predicted_peaks = 含预测峰值
label_written_by = 由 shearpilot { $version } 生成
label_written_on = 由 shearpilot { $version } 于 { WORD($day) }生成
label_yes_or_no = { $answer ->
        [yes] 是
       *[no] 否
    }

## limit

limit_auxiliary = { $sensor } 为 { NUMBER($value, figures: 4) }，超出限值 { $limit }
limit_auxiliary_passed = { $sensor } 曾超出限值 { $limit }
limit_drive_alarm = 驱动器报警：{ $alarm }
limit_normal_force = 法向力 { NUMBER($force_n) } 超过限值 { $limit_n }
limit_normal_force_needed = 试样所需法向力超过仪器的 { $limit_n }
limit_normal_stress_ratio = { $boundary ->
        [constant_volume] 常体积
       *[constant_stiffness] 常刚度
    }条件所需应力超过 { $limit_kpa }，即本级法向应力的 { $ratio } 倍
limit_sensor_range = { $sensor }已达量程极限（{ $end }）
limit_shear_force = 剪切力 { NUMBER($force_n) } 已达限值 { $limit_n }
limit_travel_passed = 驱动器超出行程限位，位于 { NUMBER($at_mm) }
limit_travel_reached = 驱动器已达行程限位（{ NUMBER($at_mm) }）

## link

link_adapter_missing = 未插入
link_cannot_connect = 无法连接：{ $reason }
link_connection_lost = 连接中断
link_connection_refused = 连接被拒绝
link_garbled_reply = 应答错乱或不完整，{ $received }
link_instrument_failed = { $instrument }：{ $problem }。
link_lost = 与 { $instrument } 的连接中断：{ $problem }。
link_no_answer = 无应答
link_two_replies = 一次请求收到两个应答，其中一个可能是另一台仪器的迟到应答
link_no_reply = { $timeout_s } 内无应答
link_no_such_port = 端口不存在
link_not_connected = 未连接
link_other_instrument = 应答的是另一台仪器：{ $found }，而非 { $expected }
link_permission_denied = 没有权限
link_port_busy = 端口被占用
link_restored = { $instrument } 已恢复应答。
link_serial_number_ambiguous = { LIST($ports, join: "and") } 的序列号相同
link_settings_rejected = 端口拒绝其设置（{ $error }）
link_unexpected_error = 内部错误，{ $error }

## log

log_bad_row = 已跳过第 { $count } 个错误行。{ $problem }

## modbus

modbus_exception = { $exception ->
        [1] 不支持该功能
        [2] 无此寄存器
        [3] 不接受该数值
        [4] 设备故障
        [6] 设备忙
        [8] 存储器奇偶校验错误
        [10] 网关路径不可用
        [11] 未应答网关
       *[other] Modbus 异常 { $exception }
    }
modbus_other_unit = 从站 { $answered } 应答了发给从站 { $asked } 的请求
modbus_rejected = 地址 { $address } 的功能 { $function } 被拒绝：{ $reason }
modbus_value_too_large = { $value } 超出寄存器 { $address } 的范围
modbus_write_not_held = 写入 { NUMBER($sent, figures: 10) } 后{ $table ->
        [coil] 线圈
       *[holding] 寄存器
    } { $address } 的值为 { NUMBER($held, figures: 10) }
modbus_wrong_identity = 其 { $name } 为 { NUMBER($held, figures: 10) }，而配置要求 { NUMBER($expected, figures: 10) }

## monitor

monitor_actuator_disagrees = 法向力传感器与加载器相差 { NUMBER($by_fraction) }
monitor_actuator_drifted = 法向力传感器相对加载器漂移了 { NUMBER($by_fraction) }
monitor_auxiliary_stale = { $sensor }的读数未更新（{ $problem ->
        [none] 无应答
       *[other] { $problem }
    }）
monitor_clipped = 剪应力自 { NUMBER($at_mm) } 起保持在 { NUMBER($stress_kpa) } 不变，类似力传感器达到量程上限
monitor_count_leapt = 驱动器计数跳变 { NUMBER($by_mm) }，此前可能停滞
monitor_doubt = 存疑：{ $reason }
monitor_drive_not_sent = 驱动器位于 { NUMBER($at_mm) }，并非指令位置
monitor_drive_stalled = 驱动器在 { NUMBER($at_mm, decimals: 3) } 处堵转
monitor_force_jumped = { $sensor }由 { NUMBER($from_n, unit: "none") } 跳变至 { NUMBER($to_n) }
monitor_froze = { $sensor }的读数曾停滞一段时间
monitor_frozen = { $sensor }的读数停滞（{ $value }）
monitor_frozen_at_stop = 停止时{ $sensor }的读数可能停滞
monitor_gain_changed = 由机架柔度判断，剪力传感器灵敏度变化了 { NUMBER($by_fraction, sign: "always") }
monitor_gauge_disagrees = { $kind ->
        [plain] 电机
       *[other] 驱动器
    }移动 { NUMBER($drive_mm) } 时，水平位移计移动了 { NUMBER($gauge_mm) }
monitor_gauge_jumped = { $sensor }由 { NUMBER($from_mm, decimals: 3, unit: "none") } 跳变至 { NUMBER($to_mm, decimals: 3) }
monitor_gauge_not_following = 水平位移计在 { NUMBER($for_mm) } 内未跟随驱动器
monitor_gauge_reversed = 水平位移计与驱动器方向相反
monitor_gauge_stepped = { $sensor }在 { NUMBER($at_mm) } 处突变 { NUMBER($by_mm, decimals: 3, sign: "always") }，曲线其余部分平滑
monitor_implausible = { $sensor }的读数不合理（{ $value }）
monitor_interrupted_on_slipping_soil = 本试验读数曾中断，对有黏滑现象的土会影响预测峰值
monitor_load_cell_restarted = 剪切力在中断前为 { NUMBER($before_n) }，中断后为 { NUMBER($after_n) }，其传感器可能已从零重启
monitor_load_disturbed = { $seen }，持续了一段时间
monitor_motor_still_runs = 电机本应停止，剪切盒却移动了 { NUMBER($moved_mm, sign: "always") }
monitor_no_shear_load = 试样未承受剪切荷载
monitor_normal_force_frozen = 设定值变化时法向力停滞在 { $force_n }
monitor_normal_load_lost = 法向荷载丢失：为 { NUMBER($force_n) }，应为 { NUMBER($target_n) }
monitor_normal_load_too_high = 法向荷载过高：为 { NUMBER($force_n) }，应为 { NUMBER($target_n) }
monitor_part_stood_still = { $channel }的其他传感器变化时 { $sensor } 保持不变
monitor_sensor_fault = { $seen }
monitor_set_point_changed = { $seen }
monitor_set_point_stale = 法向荷载设定值未更新（{ $problem }）
monitor_shear_force_frozen = 驱动器移动时剪切力停滞在 { $force_n }
monitor_shear_force_reversed = 剪切力的增长方向与驱动器相反
monitor_shear_stress_stepped = { $in_reverse ->
        [yes] 回退时
       *[no] {""}
    }剪应力在 { NUMBER($at_mm) } 处突变 { NUMBER($by_kpa, sign: "always") }，{ $after ->
        [alone] 而机架并未变形或回弹
        [stayed] 并保持不变
        [rose] 随后照常上升，已破坏的试样不会如此
       *[smooth] 曲线其余部分平滑
    }
monitor_spike = 已略去一个尖峰：{ $seen }，随后恢复
monitor_spikes_left_out = 已略去{ $sensor }的 { $count } 个尖峰
monitor_stale = { $sensor }的读数未更新（{ $problem ->
        [none] 无应答
       *[other] { $problem }
    }）
monitor_step = { $seen }
monitor_step_at_rest = 驱动器静止时{ $seen }
monitor_stood_and_jumped = { $sensor }的读数先不变后跳变，可能曾停滞
monitor_stopped = 停止原因：{ $cause }
monitor_vertical_gauge_still = 竖向位移计在 { NUMBER($over_mm) } 内无变化

## motion

motion_stop_by_hand = { $reason ->
        [none] {""}
       *[other] { CLAUSE($reason) }。
    }电机须手动停止

## owner

owner_service_crashed = 服务或计算机意外停止
owner_service_shut_down = 服务已关闭

## plan

plan_changed = { LIST($changes, join: "；") }
plan_key_choice = { $name } { $value ->
        [none] 恢复默认
        [auto] 排水
        [peak_drop] 峰后下降
        [return_to_zero] 回零
        [constant_load] 常荷载
        [constant_stiffness] 常刚度
        [constant_volume] 常体积
       *[other] { WORD($value) }
    }
plan_key_number = { $name } { $value }
plan_limit_raised = 自第 { $stage } 级起将破坏位移限值提高到 { $limit_mm }
plan_ratio_raised = 自第 { $stage } 级起将最大法向应力比提高到 { $ratio }
plan_now_stops_early = 第 { $stage } 级改为峰值前停止
plan_now_to_failure = 第 { $stage } 级改为剪切至破坏
plan_particle_too_large = { $dimension ->
        [box] 剪切盒尺寸
       *[height] 试样高度
    } { $size_mm } 允许的最大粒径为 { NUMBER($allowed_mm, figures: 3) }（其 1/{ $ratio }），而实际最大粒径为 { $largest_mm }
plan_rate_too_fast = { $warning }。
plan_shear_to_failure = 第 { $stage } 级剪切至破坏
plan_stage_added = 增加第 { $stage } 级，{ $stress_kpa }{ $is_fresh ->
        [yes] ，使用新试样
       *[no] {""}
    }
plan_stage_altered = 修改第 { $stage } 级：{ $values }
plan_stage_dropped = 取消第 { $stage } 级（{ $stress_kpa }）
plan_stage_key = { $key ->
        [normal_stress_kpa] 法向应力
        [rate_mm_per_min] 速率
        [minimum_time_to_failure_min] 最短破坏历时
        [target_mobilization] 目标发挥度
        [interval_width] 区间宽度
        [end_displacement_mm] 停止位移
        [peak_drop] 峰后降幅
        [failure_limit_mm] 破坏位移限值
        [return_rate_mm_per_min] 回退速率
        [reverse_stress_limit] 反向应力限值
        [stress_rate_kpa_per_min] 应力速率
        [normal_stiffness_kpa_per_mm] 法向刚度
        [max_normal_stress_ratio] 最大法向应力比
       *[other] { WORD($key) }
    }

## prediction

prediction_at_a_bound = 估计值位于边界
prediction_brittle = 可能呈脆性
prediction_doubt_brittle = 土可能呈脆性，此时预测峰值偏低
prediction_doubt_fallen = 应力已下降，可能已过峰值或剪切盒发生滑移
prediction_doubt_no_interval = 文献方法不给出自身误差
prediction_doubt_too_little_curve = 曲线过短，无法可靠预测
prediction_doubt_wide_interval = 由该曲线得到的峰值不确定性过大
prediction_fallen = 已从最高值回落
prediction_levelled_off = 已趋平缓
prediction_limit_assumed = 其强度取决于破坏位移限值，而剪切盒尺寸未给出
prediction_limit_reached = 已达破坏位移限值
prediction_no_interval = 无区间
prediction_no_peak_expected = 预计无峰值
prediction_peak_passed = 已过峰值
prediction_too_little_curve = 曲线过短
prediction_wide_interval = 区间较宽

## prior

prior_bases = { LIST($bases, join: "") }
prior_built_in = { $soil ->
        [none] 一般土
       *[other] { WORD($soil) }
    }的内置分布
prior_earlier_tests = 同一{ WORD($relation) }的先前试验（{ $runs }）
prior_from_plan = 方案自带的分布
prior_from_validation = 试验室第 { $number } 号方法确认的分布
prior_moved = { $prior }，并按{ $tests }调整
prior_other_jobs = 其他委托中同一{ WORD($relation) }的先前试验
prior_those_tests = 上述试验
prior_with_learned_hint = 先验分布为{ $prior }。根据{ $tests }，预期峰值位移为 { NUMBER($hint_mm) }。
prior_with_planned_hint = 先验分布为{ $prior }。根据方案，预期峰值位移为 { NUMBER($hint_mm) }。
prior_without_hint = 先验分布为{ $prior }。未给出预期峰值位移。

## range

range_coarse = 第 { $stage } 级：{ $coarseness }。其峰值可能有同等程度的误差，若为预测值则更大。
range_coarseness = 剪力传感器的{ $is_noise ->
        [yes] 噪声
       *[no] 分辨力
    } { NUMBER($step_n, figures: 2) } 为 { $stress_kpa } 下预期峰值力的 { NUMBER($of_peak_fraction) }
range_extrapolated = 试验中{ $sensor }可能达到 { NUMBER($needed) }，而校准上限为 { NUMBER($highest) }。更高的数值为外推值。
range_gauge_coarse = 本试验要求{ $sensor }的分辨力达到 { NUMBER($needed_mm, figures: 2) }，而其分辨力仅为 { NUMBER($step_mm, figures: 2) }。
range_normal_coarse = 法向力传感器的分辨力为 { NUMBER($step_n, figures: 2) }，对最小荷载 { NUMBER($force_n) } 而言偏粗。
range_shear_likely = 第 { $stage } 级：高强度土需要 { NUMBER($force_n) }，而剪力传感器量程为 { NUMBER($high_n) }。
range_stroke_likely = 试验的{ $way ->
        [horizontal_back] 反向位移
        [horizontal_on] 正向位移
        [vertical_back] 剪胀
       *[vertical_on] 沉降
    }可能需要 { NUMBER($needed_mm) }，而{ $sensor }的可用行程为 { NUMBER($room_mm) }。

## rate

rate_limit = 仪器允许的最大速率为 { NUMBER($maximum_mm_per_min, figures: 4, round: "down") }{ $by_polling ->
        [yes] （受单次最大行程和读数间隔限制）
       *[no] {""}
    }
rate_not_achieved = 实际速率为 { NUMBER($achieved_mm_per_min, figures: 3) }，而非 { NUMBER($rate_mm_per_min, figures: 3, unit: "none") }
rate_too_fast = { $rate_mm_per_min } 对排水试验过快；最大为 { NUMBER($drained_mm_per_min, figures: 3) }

## record

record_after = 试验进行 { NUMBER($from_s) }（第 { $stage } 级）之后
record_at_any_time = 整个试验期间
record_between = 试验进行 { NUMBER($from_s) }（第 { $stage } 级）至 { NUMBER($to_s) } 之间
record_closed = { $path }：记录已关闭。
record_copy_used = { $path }：记录部分损坏，但该部分的第二份副本完好。
record_disk_full = { $path }：磁盘已满。
record_disk_nearly_full = 磁盘将满
record_disk_not_answering = { $path }：磁盘无响应。
record_document_lost = { $name ->
        [none] 某个文档
       *[other] 文档 { QUOTE($name) }{" "}
    }无法读取
record_document_missing = 缺少 { $name }
record_documents_damaged = 记录已损坏：所存结果、进度或数据文件文本无法读取。
record_earlier_text = { LIST($parts, join: "") }
record_more_readings_damaged = 记录另有多处损坏（{ $when }），其中略去的读数：{ $count } 个。
record_moved = 已被移动或删除
record_not_written = { $path }：无法写入（{ $cause }）。
record_put_back = { $problem }整个试验已重新保存至该处。
record_readings_damaged = 记录已损坏：第 { $first } 至 { $last } 个读数（{ $when }）无法读取，已略去。
record_rows_damaged = 记录已损坏：有 { $count } 条{ $table ->
        [outcomes] 各级及各荷载步的结果
        [estimates] 预测
        [commands] 指令
       *[other] 事件
    }无法读取。
record_rows_lost = { $problem }最后 { $count } 行未能写入其他磁盘，已丢失。
record_rows_rescued = { $problem }未写入的数据已保存在 { $rescue }，并作为本试验的一部分读取。试验文件恢复可写后将并入其中。
record_rows_rescued_for_now = { $problem }未写入的数据位于临时文件夹 { $rescue }，重启后可能被清除。
record_sensors_not_compared = 运行所用版本未对各传感器进行相互校核
record_stage_number = { $stage }

## relay

relay_did_not_switch = 继电器仍为{ $is_on ->
        [yes] 接通
       *[no] 断开
    }状态
relay_direction_changed = 方向继电器在运行中切换
relay_forwards_only = 此电机只能正向运行
relay_no_gauge_yet = 水平位移计尚无读数
relay_none = 没有继电器
relay_stuck_on = 继电器在断开指令后仍接通

## report

report_calibration_unknown = 曲线由其他仪器记录，其校准情况不详。
report_corrections = 修正：{ COUNT($corrections) ->
        [0] 无。两种应力均按初始面积计算。
       *[other] { LIST($corrections, join: "") }
    }
report_cv_planned_height = { report_stages }：cᵥ 按计划高度 { NUMBER($height_mm) } 计算。
report_displacement_origin = 各级位移均自该级开始时起算。
report_drainage_factor = { $factor }·{ $time }
report_drainage_minimum = { LIST($times_min, join: "or") }
report_drainage_rule = 排水：破坏历时须不短于下列最大值：{ COUNT($times) ->
        [0] 未设定
       *[other] { $times }
    }。
report_drainage_unchecked = { report_stages }：该时间未知，未检查排水条件。
report_end_displacement = 位移达 { NUMBER($at_mm) }
report_end_failure_limit = 达到破坏位移限值
report_end_interval = 预测峰值区间宽度达 { $width_fraction }
report_end_mobilization = 达预测峰值位移的 { $target_fraction }
report_end_peak_drop = 峰后下降 { $drop_fraction }
report_ended_early = { $ending }{ $reason ->
        [none] {""}
       *[other] ：{ CLAUSE($reason) }
    }。结果仅含已完成的各级。
report_failure_criterion = { report_stages }，破坏标准：{ CLAUSE($criterion) }。
report_file_digest = { $name }，文件的 SHA-256：{ $digest }
report_finding = 第 { $stage } 级：{ CLAUSE($finding) }。
report_flooded = 第 { $stage } 级之前，试样在 { NUMBER($normal_stress_kpa) } 下浸水。
report_flooding_change = 试样{ $swelled ->
        [yes] 膨胀
       *[no] 沉降
    } { NUMBER($change_mm, decimals: 3) }{ $change_fraction ->
        [none] {""}
       *[other] ，为初始高度的 { NUMBER($change_fraction, decimals: 2) }
    }。
report_initial_area = 应力按初始面积计算。
report_intervals = 区间包含试样相对直线的离散性{ $predicted ->
        [yes] 、各预测峰值的不确定度
       *[no] {""}
    }以及仪器误差的预留量。
report_issued_despite_doubt = 签发理由：{ $reason }
report_live_and_revised = 实时预测值为停止时的预测。修正预测值还利用了剪切至破坏的数据。联合估计综合各级数据，用于强度包线。
report_load = { $flooded ->
        [yes] { NUMBER($normal_stress_kpa) } 下浸水
       *[no] { NUMBER($normal_stress_kpa) }
    }
report_load_note = { $loads }：{ CLAUSE($note) }。
report_more_events = 另有 { $count } 条见 JSON 导出文件。
report_no_deviation = 未发现。
report_no_dry_mass = 未提供干质量，因此无含水率和干密度。
report_no_envelope = 无峰值强度包线。{ $reason }
report_no_events = 未记录到故障、数据中断、警告或操作员指令。
report_no_standard_checked = 本程序不检查试验是否符合任何标准，须由试验室确认。
report_paused = 操作员在{ $is_shearing ->
        [yes] 剪切过程中
       *[no] 非剪切阶段
    }暂停{ $for_min ->
        [none] {""}
       *[other] {" "}{ NUMBER($for_min, figures: 3) }
    }
report_predicted = { report_stages }：峰值为预测值，非实测值。
report_prediction_method = 这些级次在破坏前停止，其峰值由曲线上升段预测（方法：{ WORD(LIST($methods, join: "and")) }）。区间为该方法对自身误差的估计。
report_rate_changed = 剪切过程中速率有变化：{ $steps }
report_rate_set = 操作员将速率设为 { $rate_mm_per_min }
report_rate_step = 自 { NUMBER($from_mm) } 起 { NUMBER($rate_mm_per_min) }
report_rate_steps = 第 { $stage } 级速率：{ $steps }。
report_readings_digest = { WORD($source) }，读数的 SHA-256：{ $digest }
report_replaces = 本证书取代证书 { $title }。{ $correction }
report_scope = { $has_address ->
        [yes] 除另有说明外，试验在上述地址进行。
       *[no] {""}
    }结果仅对所试样品负责。
report_shear_plane = 剪切面在 { NUMBER($normal_stress_kpa) } 下以 { NUMBER($rate_mm_per_min) } 快速反复剪切 { $reversals } 次形成，{ $steady ->
        [yes] 直至强度稳定
       *[no] 强度尚未稳定
    }。
report_source = { WORD($source) }（第 { LIST($stages, join: "and") } 级）：
report_stages = 第 { LIST($stages, join: "and") } 级
report_stop_reason = { $reason }
report_times_of_earlier_load = { report_stages }：固结过程无法分析，时间取自该试样上一级可分析的荷载。

## residual

residual_not_steady = { $normal_kpa } 下剪切 { $count } 次后强度仍未稳定
residual_too_fast = 剪切速率 { $rate_mm_per_min } 过快，不能排水；最大为 { NUMBER($drained_mm_per_min, figures: 3) }

## result

result_changing_load = 峰值是在法向应力变化时预测的，该方法未考虑此情况。未修正的强度包线仅含实测应力。
result_constant_stiffness = 在常法向刚度下剪切
result_constant_volume = 在常体积下剪切
result_creep_holds = 方案含蠕变阶段
result_criterion_failure_limit = 破坏位移限值内的最大实测剪应力
result_criterion_invalid = 无：该级无效
result_criterion_largest = 最大实测剪应力
result_criterion_left_out = 无：该级已剔除
result_criterion_no_peak = 最大实测剪应力，无峰值
result_criterion_picked = 选定位移 { NUMBER($at_mm) } 处的剪应力
result_criterion_predicted = 预测峰值，非实测：该级在破坏前停止
result_criterion_too_little_curve = 无：破坏前停止，曲线过短，无法预测峰值
result_cycled = 剪切前经循环加载
result_deviation = 第 { LIST($stages, join: "and") } 级：{ CLAUSE($departure) }。
result_ended_by_operator = 由操作员结束
result_files_unchecked = { LIST($files, join: "and") } 由其他仪器记录，其传感器未经本程序检查。
result_found_stopped_early = 曲线 { LIST($curves, join: "and") } 在远未达到破坏位移限值时结束，仍在上升或无明显峰值，视为提前停止。
result_gaps = 读数有中断
result_history = 剪切前经历了加载历程
result_last_doubt = { SENTENCE($doubt) }
result_multistage = 多级试验：同一试样在多级法向应力下剪切。常规方法每级使用新试样，ISO 17892-10 不包括多级试验。
result_no_peak = 无峰值：曲线结束时应力仍在上升
result_normal_stress_unknown = 法向应力仍在变化，以停止时的值代替峰值时的值
result_not_completed = 试验未完成（{ WORD($state) }{ $reason ->
        [none] {""}
       *[other] ：{ CLAUSE($reason) }
    }）。
result_peak_uncertain = 第 { LIST($stages, join: "and") } 级：预测峰值不确定{ $reason ->
        [none] {""}
       *[other] ：{ CLAUSE($reason) }
    }。
result_plan_changed = 方案在{ $source ->
        [none] 试验
       *[other] { WORD($source) }（其级次从 1 起算）
    }过程中有更改。{ SENTENCE($change) }
result_predicted_under_changing_load = 其峰值是在法向应力变化时预测的
result_prediction_limit = 峰值按破坏位移限值 { NUMBER($limit_mm) } 预测{ $knows_the_box ->
        [yes] 。
       *[no] ，因未提供剪切盒尺寸。
    }
result_prediction_unsupported = 没有通过检查且剪切至破坏的级次来支持其预测
result_recording_ended = 第 { $stage } 级的记录数据已用尽。
result_relaxation_holds = 方案含应力松弛阶段
result_residual_above_peak = 高于峰值强度，两者之一有误
result_residual_not_steady = { NUMBER($normal_kpa, figures: 4) } 下剪切 { $traverses } 次后强度仍未稳定，残余强度可能更低。
result_resumed = 曾中断，后恢复
result_shear_load_held = 施加下一级法向荷载时保持了剪切荷载
result_sheared_in_reverse = 回退时发生反向剪切，达 { NUMBER($reverse_kpa) }
result_simulated = 模拟试验。未在真实仪器上剪切试样，结果不得用于设计。
result_source_unchecked = { WORD($source) } 由{ $is_run ->
        [yes] 早期版本
       *[no] 其他仪器
    }记录，其传感器未经本程序检查。
result_stage_invalid = 第 { $stage } 级无效，未用于强度包线。
result_stage_unfinished = 第 { $stage } 级未完成，未用于强度包线。
result_stage_without_peak = 第 { $stage } 级曲线过短，无法预测峰值，未用于强度包线。
result_still_rising = 第 { LIST($stages, join: "and") } 级：结束时仍在上升，最大读数可能偏低。
result_stopped_early = 破坏前停止。峰值为预测值，非实测值
result_stress_control = 应力控制剪切

## resume

resume_box_moved = 剪切盒移动了 { NUMBER($moved_mm, sign: "always") }，超出最后记录的指令
resume_box_ran_on = 据位移计，剪切盒自上次读数后移动了 { NUMBER($moved_mm, sign: "always") }
resume_count_lost = 驱动器计数丢失，但位移计表明剪切盒未移动
resume_count_reset = 驱动器重新置零，但无位移计证明剪切盒未移动
resume_drive_moved = 驱动器移动了 { NUMBER($moved_mm, sign: "always") }，超出最后记录的指令
resume_drive_trusted = 驱动器移动了 { NUMBER($moved_mm, sign: "always") }，超出最后记录的指令，操作员在该位置恢复了试验
resume_force_zeroed = { $sensor }重新置零（{ NUMBER($by_n, decimals: 1, sign: "always") }）
resume_gauge_moved = 据位移计，剪切盒移动了 { NUMBER($moved_mm, sign: "always") }，超出最后记录的指令
resume_gauge_not_following = 驱动器已移动 { NUMBER($for_mm) }，水平位移计仍无变化
resume_gauge_zeroed = { $sensor }重新置零（{ NUMBER($by_mm, decimals: 3, sign: "always") }）
resume_height_changed = 据位移计，试样高度变化了 { NUMBER($by_mm, sign: "always") }
resume_load_lost = 仪器的法向荷载丢失：为 { NUMBER($force_n) }，应为 { NUMBER($target_n) }
resume_load_too_high = 法向荷载为 { NUMBER($force_n) }，应为 { NUMBER($target_n) }
resume_refused = 无法恢复：{ $reason }。未作任何移动。已记录的数据完好，报告含已完成的各级。
resume_run_on_accepted = 据位移计，剪切盒自上次读数后移动了 { NUMBER($moved_mm, sign: "always") }，试验在该位置恢复
resume_sensor_changed = { $seen }
resume_sensor_trusted = { $seen }，操作员按现状恢复了试验
resume_set_point_lost = 仪器的法向荷载丢失：设定为 { NUMBER($held_n) }，应为 { NUMBER($target_n) }
resume_zero_assumed = { $note }，假定其实际并未变化

## rig

rig_has_dead_weights = 本仪器用砝码加载
rig_load_beyond_limits = { $force_n } 超出仪器限值
rig_load_failed = 法向荷载未能设定：{ $problem }。
rig_not_ready = 仪器 { $rig } 未就绪。{ LIST($failures, join: "") }
rig_set_point_changed = 法向荷载设定值为 { NUMBER($held_n, decimals: 0) }，而非发送的 { NUMBER($sent_n, decimals: 0) }
rig_simulator_not_ready = 仪器 { $rig } 未就绪。{ LIST($failures, join: "") }

## run

run_command = { $command }（来自{ $source }）
run_command_failed = 指令意外失败：{ $error }
run_disk_silent = 磁盘无响应
run_gap_of_unknown_length = 读数中断，因计算机时钟改变，时长未知
run_no_results = 无结果：{ $error }
run_not_started = 试验未开始：{ CLAUSE($reason) }。
run_program_shut_down = 程序已关闭
run_resumed = 在第 { $stage } 级恢复
run_rig_not_ready = 仪器 { $rig } 未就绪：{ $sensor }无读数（{ $cause ->
        [none] 无应答
       *[other] { $cause }
    }）。
run_simulator = 模拟器
run_stopped_before_start = 开始前已停止（来自{ $source }）
run_trouble = { CLAUSE($cause) }
run_unexpected_error = 意外错误 { $kind }：{ $error }

## sensor

sensor_channel = { $channel ->
        [shear_force_n] 剪切力
        [normal_force_n] 法向力
        [horizontal_mm] 水平位移计
        [vertical_mm] 竖向位移计
       *[drive_position_mm] 驱动器位置
    }
sensor_implausible = { $sensor }：{ $value } 不合理
sensor_out_of_range = { $raw } 超出量程
sensor_problem = { $instrument }：{ $problem }
sensor_role = { $role ->
        [shear_drive] 驱动器
        [shear_force] 剪力传感器
        [normal_force] 法向力传感器
        [normal_load] 法向荷载
        [horizontal_gauge] 水平位移计
        [vertical_gauge] 竖向位移计
       *[other] { $role }
    }
sensor_tilt_unknown = 有一个竖向位移计无读数

## service

service_unexpected_error = 发生意外错误。详情见日志。

## settlement

settlement_no_primary = 未见主固结：可能在约一分钟内完成（如砂土），或过小而无法测出，或读数在固结度达 90 % 前结束。
settlement_too_few_readings = 沉降读数过少，无法显示主固结。

## source

source_demo = 演示
source_http = { $name ->
        [none] 操作员
       *[other] { $name }
    }
source_mqtt = 操作员
source_python = Python
source_signed_out = { $name }
source_terminal = 终端

## specimen

specimen_no_voids = 干密度不低于土粒密度。
specimen_oversaturated = 饱和度为 { NUMBER($saturation_percent, decimals: 0) }。
specimen_wet_below_dry = 湿质量小于干质量。

## stage

stage_casts_doubt = 第 { $stage } 级使其后各级存疑：{ LIST($reasons, join: "；") }。该级峰值目前已通过检查。
stage_creep_hold_began = 保持 { NUMBER($stress_kpa) }，历时 { $duration_min }
stage_fall_before_stop = 剪应力在停止前下降，而预测依赖于该段
stage_gap_before_stop = 读数在停止前中断，而预测依赖于该段
stage_harm_at_peak = 第 { $stage } 级很可能已使试样达到峰值
stage_harm_on_return = 第 { $stage } 级后的回退接近试样强度
stage_harm_past_peak = 第 { $stage } 级将试样剪过了峰值
stage_hold_ended = { $keep ->
        [displacement] 应力松弛
       *[stress] 蠕变
    }阶段结束于 { NUMBER($at_mm, decimals: 3) }、{ NUMBER($stress_kpa) }
stage_holds_missed = 结束时有 { $count } 个保持阶段未执行
stage_interval_not_reached = 在区间宽度达到 { NUMBER($width_fraction) } 之前已于峰值附近停止
stage_loaded_earlier = 剪切前已承受 { NUMBER($stress_kpa) }，当时可能已过峰值
stage_no_clear_peak = { $stop_reason ->
        [recording_ended] 记录
       *[travel_limit] 驱动器行程
    }结束时无明显峰值，强度可能更高
stage_normal_stress_off = 剪切时法向应力为 { $varied ->
        [yes] { NUMBER($minimum_kpa, unit: "none") }～{ NUMBER($maximum_kpa) }
       *[no] { NUMBER($maximum_kpa) }
    }，而非计划的 { $planned_kpa }
stage_overconsolidated = 试样曾承受 { $stress_kpa }，处于超固结状态
stage_past_peak = 剪切超过峰值，可能削弱后续各级
stage_peak_too_low = 峰值仅为法向应力的 { NUMBER($ratio, decimals: 2) } 倍，低于几乎所有的土
stage_prediction_overdue = 预测超时
stage_prediction_unreliable = 其预测不可靠：{ $doubt }
stage_relaxation_hold_began = 自 { NUMBER($stress_kpa) } 起保持位移 { NUMBER($at_mm, decimals: 3) }，历时 { $duration_min }
stage_too_little_curve = 曲线过短，无法预测峰值
stage_undrained = 可能未充分排水：破坏历时{ $basis ->
        [predicted] 预计为
       *[measured] 为
    } { NUMBER($took_min, figures: 2) }，而排水需要 { NUMBER($needed_min, figures: 2) }
stage_verdict = 第 { $stage } 级{ WORD($verdict) }：{ LIST($reasons, join: "；") }。
stage_warning = 第 { $stage } 级：{ $warning }
stage_weakened = { $harm }，可能已使其强度降低
stage_weakens_later = { $harm }，可能使其在后续各级中强度降低

## station

station_test_interrupted = 试验已中断：{ $reason }
station_unload = 卸载（来自{ $source }）

## step

step_failed_in_cycles = 试样在循环加载中破坏，其强度已不是峰值强度
step_failed_in_history = 试样在加载历程中破坏，其强度已不是峰值强度
step_history_late = 加载历程比其表格多用了 { NUMBER($late_min, decimals: 1) }
step_no_travel_to_release = 第 { $stage } 级后剪切荷载未卸尽：剩余 { NUMBER($stress_kpa) }。驱动器已达行程终点
step_normal_load_stuck = 法向荷载未卸尽：剩余 { NUMBER($force_n) }
step_preload = 剪切前剪应力读数为 { NUMBER($stress_kpa) }
step_return_ended = 回退在距零位 { NUMBER($short_mm) } 处结束：反向剪应力为 { NUMBER($reverse_kpa) }
step_shear_load_stuck = 第 { $stage } 级后剪切荷载未卸尽：剩余 { NUMBER($stress_kpa) }
step_vertical_gauge_stuck = 法向荷载改变 { NUMBER($by_fraction) } 时竖向位移计无变化，无法用其控制该荷载

## stop

stop_reason_failure_limit = 达到破坏位移限值
stop_reason_fixed_displacement = 达到计划位移
stop_reason_narrow_interval = 达到要求的区间宽度
stop_reason_operator = 由操作员结束
stop_reason_peak_passed = 已过峰值
stop_reason_recording_ended = 记录数据用尽
stop_reason_target_mobilization = 达到目标发挥度
stop_reason_travel_limit = 达到驱动器行程终点

## switch

switch_name = { $switch ->
        [emergency_stop] 急停按钮
        [forward_limit] 正向限位开关
       *[backward_limit] 反向限位开关
    }
switch_pressed = { $switch }已触发
switch_unreadable = 无法读取{ $switch }（{ $problem }）

## system

system_asked_to_close = 关闭请求
system_console_closed = 控制台关闭
system_interrupted = 已中断。
system_log_off = 用户注销
system_shutdown = 关机
system_signal = { $name }
system_task_failed = 发生意外错误（{ $task }）。其他工作继续进行。

## table

table_at = { $file }，{ $place }
table_box = { NUMBER($length_mm, figures: 4, unit: "none") } x { NUMBER($width_mm, figures: 4) } 矩形
table_box_given = 剪切盒：{ $box }，按给定值。
table_box_not_stated = 文件未注明剪切盒尺寸及单位
table_box_of_one_size = { NUMBER($size_mm, figures: 4) } { $shape ->
        [circular] 圆形
       *[square] 方形
    }
table_box_other_shape = 文件中的剪切盒形状与给定的不同
table_box_out_of_range = 文件中的剪切盒尺寸不明，或不在 { NUMBER($minimum_mm, figures: 4, unit: "none") } 至 { $maximum_mm } 之间
table_box_shape_unknown = 文件给出了尺寸，但未说明是边长还是直径
table_box_sizes_disagree = 文件中的剪切盒尺寸不一致
table_box_stated = 剪切盒：{ $box }，取自文件。{ $is_shape_assumed ->
        [yes] 仅注明面积，形状为假定。
       *[no] {""}
    }
table_decimal_comma = 数字以逗号作小数点。
table_footer = 已略去页脚，{ $place }。
table_incomplete_reading = 已略去最后一个读数（{ $place }）：不完整。
table_missing_readings = 已略去{ LIST($columns, join: "or") }中无数值的 { NUMBER($count, grouping: "yes") } 个读数（{ $places }）。
table_missing_values = { $column }有 { NUMBER($count, grouping: "yes") } 个读数无数值（{ $places }），以前一个数值代替。
table_not_shearing = 已略去 { QUOTE($label) }，{ $place }：非剪切阶段。
table_numbers = { $more ->
        [0] { LIST($numbers, join: "and") }
       *[other] { $numbers } 及另外 { NUMBER($more, grouping: "yes") } 处
    }
table_other_headings = 已略去{ $place }处表头不同的表格。
table_place = { $sheet ->
        [none] {""}
       *[other] 工作表 { QUOTE($sheet) }，
    }{ $line ->
        [none] {""}
       *[other] 第 { $line } 行，
    }第 { $number } { $counts ->
        [row] 行
        [column] 列
        [stage] 级
        [value] 个值
       *[line] 行
    }
table_places = { $sheet ->
        [none] {""}
       *[other] 工作表 { QUOTE($sheet) }，
    }{ $line ->
        [none] {""}
       *[other] 第 { $line } 行，
    }第 { $numbers } { $counts ->
        [row] 行
        [column] 列
        [stage] 级
        [value] 个值
       *[line] 行
    }
table_range = { $first } 至 { $last }
table_remark = 已略去{ $place }的备注 { QUOTE($text) }。
table_sheet = { $file }，工作表 { QUOTE($sheet) }
table_short = 已略去{ $place }的短表格。
table_slow_channel = { $column }中的空单元格取前一个数值。
table_stress_from_name = 法向应力取自名称（{ $place }）。
table_stress_in_doubt = 已略去{ $place }的法向应力或荷载：其单位、小数点或剪切盒存疑。
table_stress_stated = 法向应力：{ NUMBER($stress_kpa, figures: 5) }，取自{ $place }，单位 { $unit }。
table_stresses_unmatched = 文件为 { $curves } 条曲线给出 { $stresses } 个法向应力，均未采用。
table_text_found = { $encoding } 编码的文本，以{ $name ->
        [tab] 制表符
        [semicolon] 分号
        [bar] 竖线
        [comma] 逗号
        [space] 空格
       *[other] { QUOTE($separator) }
    }分隔。

## test

test_emergency_stop = 急停
test_gap = 读数中断 { NUMBER($gap_s) }
test_state = 试验{ WORD($state) }{ $reason ->
        [none] {""}
       *[other] ：{ $reason }
    }
test_suspended_too_long = { $reason }，已持续 { NUMBER($for_s) }

## text

text = { $text }
text_at = { $place }：{ $message }
text_sentence = { SENTENCE($message) }

## tic

tic_acceleration_not_held = 未保持所发送的加速度
tic_error = { $bit ->
        [1] 电机驱动故障
        [2] 供电电压过低
        [3] 切断开关按下
        [4] 输入无效
       *[8] ERR 线为高电平
    }
tic_had_error = 曾出现{ $error }，可能丢步
tic_has_error = 出现{ $error }
tic_invalid_state = 发送了状态 { $state }，Tic 无此状态
tic_move_not_held = 未保持所发送的移动指令
tic_not_recognised = 应答与 Tic 不符
tic_stopped_abruptly = 曾骤停，可能丢步
tic_switched_off = 电机曾断电，可能滑移
tic_time_out_too_short = 其指令超时为 { $timeout }
tic_wrong_control_mode = 将忽略停止指令
tic_wrong_error_response = 计算机故障时将驶向预设位置
tic_wrong_step_mode = 其细分模式不是配置的 1/{ $microsteps }

## uncertainty

uncertainty_allowance = 假定值。已知部分见下表
uncertainty_apparatus = 仪器的已知分量合计 { NUMBER($known_fraction, decimals: 2) }，{ $is_covered ->
        [yes] 在预留量之内。
       *[no] 超过预留量，因此区间偏窄。
    }{ $unknown_count ->
        [0] {""}
        [one] 有 1 项未知。
       *[other] 有 { $unknown_count } 项未知。
    }
uncertainty_area = { $tolerance_mm ->
        [none] 未注明剪切盒尺寸
       *[other] 假定其尺寸误差在 { $tolerance_mm } 以内。该误差使两种应力同比例变化，只影响 c'
    }
uncertainty_budget = 各项影响是该来源在 90 % 区间端点处可能使强度偏高的幅度，按所试法向应力的平均值 { NUMBER($normal_kpa) } 给出，该处强度为 { NUMBER($strength_kpa) }。法向应力越低，影响越大。
uncertainty_calibration = { $error_n ->
        [none] 未记录含最大误差的校准
       *[other] 校准的最大误差为 { NUMBER($error_n, figures: 2) }，不含标准器的误差
    }
uncertainty_intervals = 90 % 区间：{ $cohesion_low_kpa ->
        [none] {""}
       *[other] c' 为 { NUMBER($cohesion_low_kpa, unit: "none") }～{ NUMBER($cohesion_high_kpa) }，
    }φ' 为 { NUMBER($low_deg, unit: "none") }～{ NUMBER($high_deg) }。
uncertainty_lower_bound = 下限：c' = { NUMBER($cohesion_kpa) }，φ' = { NUMBER($friction_angle_deg) }。
uncertainty_lower_bound_meaning = 在法向应力 { NUMBER($low_kpa, unit: "none") }～{ NUMBER($high_kpa) } 范围内，强度高于下限的概率为 95 %。这是本次测量的下限，不是设计规范中的标准值。
uncertainty_no_budget = 文献方法不给出自身误差，因此本结果没有区间、下限和不确定度分量表。
uncertainty_normal_load = { $is_measured ->
        [yes] 强度包线采用实测荷载，只余力传感器的误差
       *[no] 未实测，按给定值采用
    }
uncertainty_not_covered = 不确定度不包括取样、制样、地层变异性以及前一级对后一级造成的损伤。
uncertainty_prediction = { COUNT($stages) ->
        [0] 峰值均为实测
        [one] 第 { LIST($stages) } 级预测峰值的区间
       *[other] 第 { LIST($stages, join: "and") } 级预测峰值的区间，其误差部分相关
    }
uncertainty_prediction_replaced = 其预测峰值已由第 { $stage } 级的实测峰值取代
uncertainty_remedy = 再取一个试样在 { NUMBER($normal_kpa, figures: 4) } 下剪切至破坏，可{ $replaced_stage ->
        [none] {""}
       *[other] 取代第 { $replaced_stage } 级的预测值，并
    }将 φ' 确定到约 ±{ NUMBER($within_deg) }。{ $is_enough ->
        [yes] 若其峰值与其他峰值一致，应可消除疑问。
       *[no] 但仍会有一定疑问。
    }
uncertainty_resolution = { $step_n ->
        [none] 未记录其最小分度
       *[other] 其最小分度为 { NUMBER($step_n, figures: 2) }
    }
uncertainty_scatter = 211 个工程土样相对各自直线的离散性，并以本试验的 { $count } 个峰值更新
uncertainty_together = 各项平方和的平方根
uncertainty_zero = { $drift_n ->
        [none] 未在每级之后检查
       *[other] 卸载检查表明其在 { NUMBER($drift_n, decimals: 1) } 以内
    }

## upload

upload_failure_limit = { $name }：破坏位移限值为 { $limit_mm }。

## validation

validation_no_box_stated = 其试验未注明剪切盒尺寸
validation_not_used = 第 { LIST($stages, join: "and") } 级峰值的预测未依据试验室的任何方法确认。
validation_outside = 本试验超出第 { $number } 号方法确认的范围：{ LIST($differences, join: "；") }。
validation_outside_angle = 其涵盖的 φ' 为 { $low_deg }～{ $high_deg }
validation_outside_box = 其涵盖的剪切盒为 { $is_one ->
        [yes] { $high_mm }
       *[no] { $low_mm }～{ $high_mm }
    }
validation_outside_hint = 其试验未给定预期峰值位移
validation_outside_procedure = 第 { LIST($stages, join: "and") } 级的剪切或停止方式不同
validation_outside_soil = { $soil ->
        [none] 未注明本试验的土类
       *[other] 其土样均未注明为{ WORD($soil) }
    }
validation_outside_stress = 其涵盖的法向应力为 { NUMBER($low_kpa, unit: "none") }～{ NUMBER($high_kpa) }
validation_outside_target = 操作员更改了停止目标
validation_outside_version = 其针对 shearpilot { $validated }，而本试验使用 { $used }
validation_since_withdrawn = 第 { $number } 号方法确认已于 { WORD($day) }撤销。
validation_used = 第 { LIST($stages, join: "and") } 级峰值依据试验室第 { $number } 号方法确认预测，该确认由 { $who } 于 { WORD($day) }批准。

## verdict

verdict_all_left_out = 各级均已剔除。
verdict_angle_uncertain = 强度包线的不确定性过大：φ' 的 90 % 区间为 { NUMBER($low_deg, unit: "none") }～{ NUMBER($high_deg) }。
verdict_calibration_unchecked = 校准结果视为正确：加载前已失准的力传感器，或置零时比例已有误的位移计，可能无法发现。
verdict_ended_early = 试验{ WORD($state) }{ $reason ->
        [none] {""}
       *[other] ：{ CLAUSE($reason) }
    }。
verdict_gain_unchecked = 剪切力没有第二种测量手段，其传感器灵敏度的缓慢变化可能无法发现。
verdict_impossible_density = 第 { LIST($stages, join: "and") } 级：任何土的湿密度都不会是 { NUMBER($density_mg_m3) }。
verdict_impossible_envelope = 由这些峰值得到的强度包线不符合任何土，至少有一个峰值有误。
verdict_no_horizontal_gauge = 没有水平位移计，驱动器打滑或计数错误可能无法发现。
verdict_no_normal_load_cell = 未测量法向荷载，荷载脱落或有误可能无法发现。
verdict_no_vertical_gauge = 没有竖向位移计，未监测固结和体积变化。
verdict_none_measured = 各级均未剪切至破坏，没有实测峰值支持预测峰值。
verdict_not_finished = 试验未完成{ $reason ->
        [none] {""}
       *[other] ：{ CLAUSE($reason) }
    }。
verdict_peaks_scattered = 各峰值明显偏离直线。
verdict_residual_doubtful = { NUMBER($normal_kpa, figures: 4) } 下的残余强度存疑：{ LIST($reasons, join: "；") }。
verdict_residual_not_steady = 尚未稳定
verdict_run_by_hand = 电机为手动操作，水平位移计的位移未与之核对。
verdict_stage_doubtful = 第 { $stage } 级存疑：{ LIST($reasons, join: "；") }。
verdict_stage_invalid = 第 { $stage } 级无效，未用于强度包线：{ LIST($reasons, join: "；") }。
verdict_stage_unchecked = 第 { LIST($stages, join: "and") } 级运行所用版本未对各传感器进行相互校核。
verdict_strength_uncertain = 强度包线的不确定性过大：{ NUMBER($normal_kpa) } 下强度的 90 % 区间为 { NUMBER($low_kpa, unit: "none") }～{ NUMBER($high_kpa) }。
verdict_stress_ratio_rises = 各级相互矛盾：第 { $higher_stage } 级峰值与法向应力之比较第 { $lower_stage } 级高 { NUMBER($by_fraction) }，而该比值很少随法向应力增大。
verdict_summary = 判定：{ $verdict ->
        [sound] 检查通过
        [doubtful] 存疑
        [invalid] 无效
       *[none] 无
    }。{ COUNT($reasons) ->
        [0] 对读数、试验过程和结果的检查未发现疑点。
       *[other] { LIST($reasons, join: "") }
    }
verdict_zero_unchecked = 第 { LIST($stages, join: "and") } 级之后未能检查剪力传感器零点，其漂移可能无法发现。

## watch

watch_file_not_answering = { $path }：磁盘或网络无响应，等待中。
watch_file_unreadable = { $path }：{ $cause }，等待中。
watch_log_is_back = 已恢复跟踪数据文件。
watch_normal_stress_assumed = 其法向应力未知，采用上一级的值
watch_old_readings = 数据文件中已有 { $count } 个读数。除仍在进行的剪切外，均已略去。
watch_other_box = 数据文件注明的剪切盒为 { $box }，与方案不同
watch_no_log_yet = { $path } 中尚无数据文件，等待中。
watch_other_file = 现跟踪 { $path }。
watch_other_normal_stress = 数据文件中的法向应力为 { NUMBER($logged_kpa) }，而非计划的 { $planned_kpa }
watch_resumed = 自上次中断处继续跟踪数据文件。
watch_sheared_before = 剪切至 { NUMBER($at_mm) } 后重新开始
watch_stage_began = 第 { $stage } 级在 { NUMBER($normal_stress_kpa, figures: 4) } 下{ $again ->
        [yes] 重新开始
       *[no] 开始
    }。{ $to_failure ->
        [yes] 将剪切至破坏。
       *[no] {""}
    }破坏位移限值为 { $limit_mm }。
watch_stop = 第 { $stage } 级{ $reason }，剪切盒位于 { NUMBER($at_mm) }。
watch_stop_now = { $call }此后剪切盒又移动了 { NUMBER($beyond_mm) }。
watch_stopped = { $in_time ->
        [yes] 在 { NUMBER($called_mm) } 处发出停止提示
       *[no] 应在 { NUMBER($called_mm) } 处停止，但未及时提示
    }，仪器停于 { NUMBER($at_mm) }
watch_stopped_uncalled = 仪器在发出停止提示前已停于 { NUMBER($at_mm) }
watch_unchecked_box = 未注明方形或圆形剪切盒，假定其尺寸为 { $size_mm }。
watch_unchecked_frame = 仪器由其自带程序控制，读数取自其数据文件。各传感器未相互校核，固结过程未监测。
watch_unchecked_normal_stress = 数据文件中没有法向荷载读数，荷载脱落或有误可能无法发现。
watch_unchecked_rate = { $is_stated ->
        [yes] 剪切速率为计划值，未实测。
       *[no] 剪切速率未知，未检查排水条件。
    }

## workbook

workbook_found = Excel 工作簿。
workbook_hidden_sheet = 已略去隐藏的工作表 { QUOTE($sheet) }。
workbook_sheet_without_curve = 工作表 { QUOTE($sheet) } 中未找到曲线。

## zero

zero_corrected = 剪力传感器零点在{ $is_before ->
        [yes] 剪切前偏移了 { NUMBER($by_n, decimals: 1, sign: "always") }，已修正
       *[no] 卸载时偏移了 { NUMBER($by_n, decimals: 1, sign: "always") }，此后已修正
    }
zero_drifted = 剪力传感器零点在{ $is_before ->
        [yes] 剪切前
       *[no] 卸载时
    }漂移了 { NUMBER($by_n, decimals: 1, sign: "always") }
zero_not_found = 在传感器读数为零处及其 { NUMBER($by_n) } 范围内，剪切荷载均未卸尽
zero_still_drifting = 剪力传感器零点在剪切前持续漂移，按其速度此后可偏移 { NUMBER($by_n, sign: "always") }，且未能再次检查

## word

word-aborted = 已中止
word-allowance-for-the-apparatus = 仪器误差预留量
word-area-of-the-box = 剪切盒面积
word-assumed = 假定
word-by-the-gauge = 由位移计确定
word-checks-passed = 检查通过
word-clayey-gravel = 黏土质砾
word-clayey-sand = 黏土质砂
word-clayey-sand-with-gravel = 含砾黏土质砂
word-clean-gravel = 纯净砾
word-clean-sand = 纯净砂
word-completed = 已完成
word-constant-load = 常荷载
word-constant-stiffness = 常刚度
word-constant-volume = 常体积
word-degree-x = { $x } 次多项式
word-dense = 密实
word-dense-x = 密实{ WORD($x) }
word-displacement = 位移
word-doubt = 疑点
word-doubtful = 存疑
word-due-x = 有效期至 { WORD($x) }
word-fault = 故障
word-faulted = 因故障终止
word-firm = 可塑
word-firm-x = 可塑{ WORD($x) }
word-gap = 中断
word-hold = 保持
word-horizontal-gauge = 水平位移计
word-idle = 无新数据
word-interrupted = 已中断
word-interval = 区间
word-invalid = 无效
word-job = 委托
word-lean-clay = 低液限黏土
word-left-out = 已剔除
word-linear = 线性
word-link = 连接
word-location = 取样位置
word-log = 数据文件
word-loose = 松散
word-loose-x = 松散{ WORD($x) }
word-measured = 实测
word-medium-dense = 中密
word-medium-dense-x = 中密{ WORD($x) }
word-mobilization = 发挥度
word-new-zero = 重新置零
word-none = 无
word-normal = 法向荷载
word-normal-force = 法向力
word-normal-load = 法向荷载
word-normal-load-cell-calibration = 法向力传感器校准
word-normal-load-cell-resolution = 法向力传感器分辨力
word-operator = 操作员
word-paused = 已暂停
word-peak = 峰值
word-picked = 人工选取
word-plan = 方案
word-plastic-clay = 高液限黏土
word-predicted = 预测
word-prediction = 预测
word-project = 工程
word-published = 文献法
word-ready = 已就绪
word-release = 卸载
word-remoulded = 重塑
word-replaced = 已替换
word-resumed = 恢复
word-return = 回退
word-robust = 稳健法
word-run-x = 试验 { $x }
word-running = 进行中
word-sample = 土样
word-sand-with-gravel = 含砾砂
word-scatter-of-specimens = 试样离散性
word-shear = 剪力
word-shear-drive = 剪切驱动器
word-shear-force = 剪切力
word-shear-load-cell-calibration = 剪力传感器校准
word-shear-load-cell-resolution = 剪力传感器分辨力
word-silt = 粉土
word-silty-gravel = 粉土质砾
word-silty-sand = 粉土质砂
word-silty-sand-with-gravel = 含砾粉土质砂
word-soft = 软塑
word-soft-x = 软塑{ WORD($x) }
word-soil = 土类
word-soil-type = 土类
word-spike = 尖峰
word-stage = 级次
word-state = 状态
word-stiff = 硬塑
word-stiff-x = 硬塑{ WORD($x) }
word-stop = 停止
word-stop-missed = 错过停止
word-stress = 应力
word-submerged = 浸水
word-suspended = 已挂起
word-the-file = 该文件
word-the-instrument-s = 仪器自带
word-tilt = 倾斜
word-together = 合成
word-undated = 无日期
word-undisturbed = 原状
word-verdict = 判定
word-vertical = 竖向位移
word-vertical-gauge = 竖向位移计
word-very-dense = 极密实
word-very-dense-x = 极密实{ WORD($x) }
word-very-loose = 极松散
word-very-loose-x = 极松散{ WORD($x) }
word-very-soft = 流塑
word-very-soft-x = 流塑{ WORD($x) }
word-very-stiff = 坚硬
word-very-stiff-x = 坚硬{ WORD($x) }
word-waiting = 等待中
word-warning = 警告
word-within-x = 误差不超过 { WORD($x) }
word-zero-of-the-shear-load-cell = 剪力传感器零点
