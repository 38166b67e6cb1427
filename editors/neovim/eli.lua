local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.es", "*.eh", "*.e1p" },
  callback = function(event)
    vim.bo[event.buf].filetype = event.file:match("%.e1p$") and "e1p" or "eli"
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    local start = vim.lsp.start or vim.lsp.start_client
    client = client or start({ name = "eli", cmd = { "eli", "lsp" }, root_dir = vim.fn.getcwd() })
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
