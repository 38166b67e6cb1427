local head, sum = nil, 0
for i = 0, tonumber(arg[1]) - 1 do head = {value = i, next = head} end
for _ = 1, 10 do
  local link = head
  while link do sum = sum + link.value; link = link.next end
end
print(sum)
