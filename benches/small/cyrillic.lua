local text = "Сьогодні вранці мірошник привіз вісім мішків жита"
local found, reversed = 0, ""
for _ = 1, tonumber(arg[1]) do
  reversed = ""
  for letter in text:gmatch("[^\128-\191][\128-\191]*") do
    if letter == "і" then found = found + 1 end
    reversed = letter .. reversed
  end
end
print(found .. " " .. reversed)
