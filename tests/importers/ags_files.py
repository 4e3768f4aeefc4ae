"""One made job in both versions. TP1 lies on τ = 10 + 0.5·σn, TP2 on 0.75·σn, and TP3 is a residual test."""

AGS4 = """\
"GROUP","PROJ"
"HEADING","PROJ_ID","PROJ_NAME"
"UNIT","",""
"TYPE","ID","X"
"DATA","J-7","Côte d'Azur"

"GROUP","SHBG"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SPEC_REF","SHBG_PCOH","SHBG_PHI","SHBG_RCOH","SHBG_RPHI"
"UNIT","","m","","","","kPa","deg","kPa","deg"
"TYPE","ID","2DP","X","PA","X","2SF","1DP","2SF","1DP"
"DATA","TP1","1.50","4","U","a","9.0","27.0","0","22.0"
"DATA","TP1","1.50","4","U","b","9.0","27.0","",""

"GROUP","SHBT"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SPEC_REF","SHBT_NORM","SHBT_CRIT","SHBT_PEAK","SHBT_RES","SHBT_REM"
"UNIT","","m","","","","kPa","","kPa","kPa",""
"TYPE","ID","2DP","X","PA","X","0DP","X","1DP","1DP","X"
"DATA","TP1","1.50","4","U","a","50","Largest","35.0","20.0",""
"DATA","TP1","1.50","4","U","b","100","Largest","60.0","40.0","Firm, brown"
"DATA","TP2","2.00","1","B","a","100","","75.0","",""
"DATA","TP1","1.50","4","U","c","200","Largest","110.0","80.0",""
"DATA","TP2","2.00","1","B","b","200","","150.0","",""
"DATA","TP2","2.00","1","B","c","300","","225.0","",""
"DATA","TP3","3.00","2","U","a","100","","","25.0",""
"DATA","TP3","3.00","2","U","a","200","","","50.0",""
"DATA","TP4","4.00","3","U","a","100","","66.0","",""

"GROUP","TRIT"
"HEADING","LOCA_ID"
"DATA","a group that is not needed","may be "broken
"""
AGS3 = """\
"**PROJ"
"*PROJ_ID","*PROJ_NAME"
"J-7","Côte d'Azur"

"**DICT"
"*DICT_TYPE","*DICT_GRP","*DICT_HDNG","*DICT_DESC"
"GROUP","SHBT","",""
"HEADING","SHBT","?SHBT_REM","Remarks"

"**SHBT"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SPEC_REF","*?SHBT_REM","*SHBT_NORM",
"*SHBT_PEAK","*SHBT_RES"
"<UNITS>","m","","","","","kN/m2","kN/m2",
"kN/m2"
"TP1","1.500","4","U","a","Firm, ","50","",""
"<CONT>","","","","","brown","","35.0","20.0"
"TP1","1.5","4","U","b","","100","60.0","40.0"
"TP2","2.00","1","B","a","","100","75.0",""
"TP1","1.50","4","U","c","","200","110.0","80.0"
"TP2","2.00","1","B","b","","200","150.0",""
"TP2","2.00","1","B","c","","300","225.0",""
"TP3","3.00","2","U","a","","100","","25.0"
"TP3","3.00","2","U","a","","200","","50.0"
"TP4","4.00","3","U","a","","100","66.0",""

"**?LAB NOTES"
"*?HOLE_ID","*?NOTE_TEXT"
"TP1","a group that is not needed","may be "broken

"**SHBG"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SHBG_PCOH","*SHBG_PHI","*SHBG_RCOH","*SHBG_RPHI"
"<UNITS>","m","","","kN/m2","deg","kN/m2","deg"
"TP1","1.50","4","U","9","27","0","22"
"""
