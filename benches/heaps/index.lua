-- Holds a map from texts to numbers.
local index = {}
for i = 0, tonumber(arg[1]) - 1 do index["word" .. i] = i end
print(index.word7)
