// Holds a list of nested objects;
#begin Records;
#include <collections>;
#class Parcel {
  #public property Id = 0;
  #public property Weight = 0;
  #public property Label = "";
  #public method Parcel($id, $weight) {
    &$this.Id = $id;
    &$this.Weight = $weight;
    &$this.Label = parcel$id;
  }
}
&parcels.Create(List, "");
$i = 0;
for ($i, < _GetParamAsNum(INPRM0), +1) { &parcels.Push(#class Parcel($i, $i % 30)); }
_WriteOut(&parcels.Size() " " &parcels.Last().Label #endl);
#end;
