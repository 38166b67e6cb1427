// Calls a method that appends to a property and returns it;
#begin;
$size = _GetParamAsNum(INPRM0);
#class Log {
  #public property Text = "";
  #public method Put($word) {
    &$this.Text = &$this.Text $word " ";
    #return &$this.Text;
  }
}
&log.Create(Log, "");
count($size) { &log.Put(abcd); }
#end;
