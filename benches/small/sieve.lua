local n, isPrime, primes = tonumber(arg[1]), {}, 0
for i = 0, n do isPrime[i] = true end
for i = 2, n do
  if isPrime[i] then
    primes = primes + 1
    for multiple = i * i, n, i do isPrime[multiple] = false end
  end
end
print(primes)
