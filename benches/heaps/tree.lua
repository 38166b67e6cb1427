-- Holds a binary tree.
local made = 0
local function grow(size)
  if size == 0 then return false end
  made = made + 1
  local node = {value = made, left = false, right = false}
  local half = (size - 1) // 2
  node.left = grow(half)
  node.right = grow(size - 1 - half)
  return node
end
local root = grow(tonumber(arg[1]))
print(made .. " " .. root.value)
