-- Holds a list of records.
local parcels = {}
for i = 0, tonumber(arg[1]) - 1 do
  parcels[#parcels + 1] = {id = i, weight = i % 30, label = "parcel" .. i}
end
print(#parcels .. " " .. parcels[#parcels].label)
