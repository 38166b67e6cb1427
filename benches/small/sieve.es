#begin Sieve;
$n = _GetParamAsNum(INPRM0);
&isPrime.Create(List, "");
$i = 0;
for ($i, <= $n, +1) { &isPrime.Add($i, 1); }
$primes = 0;
$i = 2;
for ($i, <= $n, +1) {
  if (&isPrime.$i) {
    $primes++;
    $multiple = $i * $i;
    for ($multiple, <= $n, +$i) { &isPrime.$multiple = 0; }
  }
}
_WriteOut($primes #endl);
#end;
