local text = "say 'good morning' to  the 'old king' and go"
local words, quotes = 0, 0
for _ = 1, tonumber(arg[1]) do
  local state = "between"
  for at = 1, #text do
    local c = text:sub(at, at)
    if state == "quoted" then
      if c == "'" then state = "between"; quotes = quotes + 1 end
    elseif c == "'" then
      state = "quoted"
    elseif c == " " then
      state = "between"
    elseif state == "between" then
      state = "word"
      words = words + 1
    end
  end
end
print(words .. " " .. quotes)
