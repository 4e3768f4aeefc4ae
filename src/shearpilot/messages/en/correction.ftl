### The corrections that a test's readings were given.

correction_area = Both stresses are on the shrinking contact area.
correction_horizontal_compliance = The frame's horizontal compliance of { $compliance_mm_per_kn } is taken off the displacement.
correction_vertical_compliance = The frame's vertical compliance of { $compliance_mm_per_kn } is taken off the settlement.
correction_box_friction = Box friction of { $friction_n } is taken off the shear force.
correction_of_one_source = { $source }: { $correction }
correction_from_frame_check = { CLAUSE($correction) }, as measured in the frame check of { $date }.
