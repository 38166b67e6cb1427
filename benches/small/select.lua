local light, phase, waited = "red", 0, 0
for _ = 1, tonumber(arg[1]) do
  local next = light
  if light == "red" then next = "green"; waited = waited + 3
  elseif light == "green" then next = "amber"
  elseif light == "amber" then next = "red"; waited = waited + 1 end
  light = next
  if phase == 0 then waited = waited + 1
  elseif phase == 1 then waited = waited + 2
  elseif phase == 2 then waited = waited - 1
  elseif phase == 3 then phase = -1 end
  phase = phase + 1
end
print(waited)
