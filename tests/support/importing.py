"""An untidy AGS file to import; and uploading a file, and answering its preview."""

import io

AGS = """"GROUP","PROJ"
"HEADING","PROJ_ID","PROJ_NAME"
"DATA","J9","Pont d'été"

"GROUP","GEOL"
"HEADING","LOCA_ID"
"DATA","broken,"too","many
rubbish

"GROUP","ABBR"
"HEADING","ABBR_HDNG","ABBR_CODE","ABBR_DESC"
"DATA","SAMP_TYPE","Q","Quarry grab"

"GROUP","SAMP"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SAMP_DTIM","SAMP_DESC"
"UNIT","","ft","","","","dd/mm/yyyy",""
"DATA","007","10.0","01","Q","","03/02/2026","From a 4" tube, grey"
"DATA","007","","","","X1","","Runs on
to a second line"

"GROUP","LBST"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","LBST_TEST","LBST_DUE"
"UNIT","","ft","","","","","yyyy-mm-dd"
"DATA","007","10.0","01","Q","","BS 1377 - Moisture Content","2026-03-12"
"DATA","007","10.0","01","Q","","Particle density",""
"DATA","007","","","","X1","Oven loss",""

"GROUP","LNMC"
"HEADING","LOCA_ID","LNMC_MC"
"DATA","007","33"
""".encode("cp1252")


def upload(visitor, content, purpose="import"):
    return visitor.get(f"/{purpose}").press("Read it", file=(io.BytesIO(content), "sent.dat"))


def choose(page, **answers):
    """Changes answers on a preview, whose form then submits itself."""
    form = page.html.xpath("//form[@data-submits-itself]")[0]
    return page.visitor.get(form.action, query_string={**dict(form.form_values()), **answers})
