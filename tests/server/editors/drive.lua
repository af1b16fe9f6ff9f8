-- Uses Neovim's own client as a user would, and prints what it saw as JSON.
local seen = { messages = {} }
vim.lsp.handlers["window/showMessage"] = function(_, result)
  table.insert(seen.messages, result.message)
end

local function ask(method, params)
  local _, reply = next(vim.lsp.buf_request_sync(0, method, params, 60000))
  return reply.result
end

vim.cmd("edit main.ef")
vim.wait(30000, function() return #vim.diagnostic.get(0) >= 2 end)
seen.diagnostics = vim.tbl_map(function(each) return each.message end, vim.diagnostic.get(0))

vim.api.nvim_win_set_cursor(0, { 2, 0 })
seen.hover = ask("textDocument/hover", vim.lsp.util.make_position_params()).contents.value
local params = vim.lsp.util.make_range_params()
params.context = { diagnostics = {} }
for _, action in ipairs(ask("textDocument/codeAction", params)) do
  if type(action.command) == "string" then ask("workspace/executeCommand", action) end
end
seen.lenses = #ask("textDocument/codeLens", { textDocument = params.textDocument })

local rename = vim.lsp.util.make_position_params()
rename.newName = "raise"
vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", rename), "utf-16")
seen.renamed = vim.api.nvim_buf_get_lines(0, 1, 2, true)[1]

io.stdout:write(vim.fn.json_encode(seen))
