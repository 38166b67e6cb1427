-- Edits scripts through Neovim's own client, set up by eli.lua. `.ci/editors` runs it.

local function equal(got, wanted)
  assert(vim.deep_equal(got, wanted), ("got %s, wanted %s"):format(vim.inspect(got), vim.inspect(wanted)))
end

local function codes()
  return vim.tbl_map(function(it) return it.code or it.user_data.lsp.code end, vim.diagnostic.get(0))
end

local function await_codes(wanted)
  vim.wait(20000, function() return vim.deep_equal(codes(), wanted) end)
  equal(codes(), wanted)
end

local function line(number)
  return vim.fn.getline(number)
end

--- Asks about the place where `pattern` first matches.
local function ask(method, pattern, more)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
  local parameters = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, parameters, 20000)))
  return response.result, response.error or response.err
end

local function labels(items)
  return vim.tbl_map(function(it) return it.label or it.name end, items)
end

local function script()
  local header = "// Хто б'ється;\r\n#class Герой {\r\n  #public property Сила = 1;\r\n  #public method Бити($кого) { }\r\n}\r\n"
  local file = assert(io.open("бібліотека.eh", "wb"))
  file:write(vim.fn.iconv(header, "utf-8", "cp1251"))
  file:close()
  vim.fn.writefile({
    "#begin;",
    "#include бібліотека.eh;",
    '&г.Create(Герой, "");',
    '$ціна = 5; _WriteOut("😀" $цінa);',
    "#end;",
  }, "моя гра.es")
  vim.cmd("edit " .. vim.fn.fnameescape("моя гра.es"))
  await_codes({ "unknown-variable" })
  local found = vim.diagnostic.get(0)[1]
  equal(line(4):sub(found.col + 1, found.end_col), "$цінa")

  local range = { start = { line = 3, character = 0 }, ["end"] = { line = 3, character = 0 } }
  local actions = ask("codeAction", "цінa", { range = range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  equal(line(4), '$ціна = 5; _WriteOut("😀" $ціна);')
  await_codes({})

  assert(ask("hover", "Герой").contents.value:find("Хто б'ється", 1, true))
  equal(labels(ask("documentSymbol", "begin")), { "&г", "$ціна" })
  equal(#ask("references", "ціна", { context = { includeDeclaration = true } }), 2)

  vim.fn.append(4, "if ($ціна > 1) { &г.Бити(&г. ")
  await_codes({ "unbalanced-bracket", "unbalanced-bracket" })
  equal(vim.list_slice(labels(ask("completion", [[&г\.\zs $]])), 1, 2), { "Сила", "Бити" })
  equal(ask("signatureHelp", [[&г\.\zs $]]).signatures[1].label, "#public method Бити($кого)")
  vim.fn.setline(5, "&г.Сила++;")
  await_codes({})

  local _, refusal = ask("rename", "WriteOut", { newName = "Say" })
  assert(refusal.message:find("built in"))
  vim.lsp.util.apply_workspace_edit(ask("rename", "Сила", { newName = "Міць" }), "utf-16")
  equal(line(5), "&г.Міць++;")
  vim.lsp.util.jump_to_location(ask("definition", "Герой")[1], "utf-16")
  equal({ vim.fn.expand("%:t"), vim.fn.line("."), line(3) }, { "бібліотека.eh", 2, "  #public property Міць = 1;" })
end

local function game()
  vim.fn.writefile({ "def flag gold", "phrase Earn gold += 1 end phrase", "Initial", "  call Eran", "  stop chat", "end initial" }, "game.e1p")
  vim.cmd("edit game.e1p")
  vim.wait(20000, function() return #codes() > 0 end)
  assert(vim.tbl_contains(codes(), "unknown-name"))
  equal(labels(ask("completion", "Eran")), { "Earn" })
  vim.fn.setline(4, "  call Earn")
  await_codes({})
end

local is_done, failure = xpcall(function()
  vim.o.hidden, vim.o.swapfile, vim.o.fileencodings = true, false, "ucs-bom,utf-8,cp1251"
  script()
  game()
end, debug.traceback)
io.stderr:write(is_done and "Neovim: passed\n" or failure .. "\n")
vim.cmd(is_done and "qall!" or "cquit!")
