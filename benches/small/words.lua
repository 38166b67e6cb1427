local counts, seed, distinct = {}, 1, 0
for _ = 1, tonumber(arg[1]) do
  seed = seed + 3571
  if seed >= 5003 then seed = seed - 5003 end
  local word = "word" .. seed
  if counts[word] then counts[word] = counts[word] + 1 else counts[word] = 1; distinct = distinct + 1 end
end
print(distinct .. " " .. counts.word7)
