-- Ef for Neovim 0.7 or newer. Put this in your init.lua, with ef-lsp on your PATH.
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.ef",
  callback = function(event)
    vim.bo[event.buf].filetype = "ef"
    vim.bo[event.buf].syntax = "haskell"
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    if not (vim.g.ef_client and vim.lsp.get_client_by_id(vim.g.ef_client)) then
      local start = vim.lsp.start or vim.lsp.start_client
      vim.g.ef_client = start({
        name = "ef",
        cmd = { "ef-lsp" },
        root_dir = vim.fn.getcwd(),
        init_options = { ef = { strategy = "lazy" } },
      })
    end
    vim.lsp.buf_attach_client(event.buf, vim.g.ef_client)
  end,
})
