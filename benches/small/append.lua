local pieces = {}
for i = 0, tonumber(arg[1]) - 1 do pieces[#pieces + 1] = "row " .. i .. ", " end
print(#table.concat(pieces))
