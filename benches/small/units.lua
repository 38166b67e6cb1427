local units = {}
for i = 1, 100 do units[i] = {steps = 0, state = "idle"} end
for _ = 1, tonumber(arg[1]) do
  for i = 1, 100 do
    local unit = units[i]
    if unit.state == "idle" then unit.state = "walking" else unit.state = "idle"; unit.steps = unit.steps + 1 end
  end
end
print(units[7].steps)
