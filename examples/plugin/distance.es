#begin Distance;
// Off Windows this finds geometry.so;
$library = _ConnectLib(.\geometry.dll);
if ($library < 0) { _throw("build the plug-in first: geometry.cpp says how"); }

_ImportFunc($library, Distance, "_distance", "num x,num y");
_WriteOut("Відстань: " _distance(3, 4) #endl);
_FreeLib($library);
#end;
