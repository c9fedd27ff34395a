-- Mends and finishes a.proof with Neovim's own commands, and exits with 1 if a step goes wrong.

---@param what string
---@param holds fun(): any
local function await(what, holds)
  assert(vim.wait(60000, holds, 10), what .. " did not happen in:\n" .. table.concat(vim.fn.getline(1, "$"), "\n"))
end

---@param expected string the diagnostics' codes
local function await_codes(expected)
  await("diagnostics '" .. expected .. "'", function()
    local codes = vim.tbl_map(function(found) return found.code or found.user_data.lsp.code end, vim.diagnostic.get(0))
    return table.concat(codes, " ") == expected
  end)
end

---@param text string
local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text) > 0, "there is no " .. text)
end

---@param text string
local function act_at(text)
  go_to(text)
  vim.lsp.buf.code_action()
end

local function session()
  vim.ui.select = function(items, _, choose) choose(items[1], 1) end

  await_codes("unknown-rule")
  local found = vim.diagnostic.get(0)[1]
  assert(vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col) == "1 + 2 ⇓ 3", vim.inspect(found))
  act_at("B-Ad")
  await_codes("missing-premise")
  act_at("B-Add")
  await_codes("hole hole")
  act_at("?")
  await_codes("hole")

  go_to("?")
  local answer = vim.lsp.buf_request_sync(0, "textDocument/completion", vim.lsp.util.make_position_params(0, "utf-16"), 60000)
  vim.lsp.util.apply_text_edits({ select(2, next(answer)).result[1].textEdit }, vim.fn.bufnr(), "utf-16")
  await_codes("")

  local before = vim.fn.getline(1, "$");
  (vim.lsp.buf.format or vim.lsp.buf.formatting)()
  await("formatting", function() return not vim.deep_equal(before, vim.fn.getline(1, "$")) end)
  vim.cmd("write")

  go_to("B-Add")
  vim.lsp.buf.hover()
  await("the hover", function()
    local popup = vim.api.nvim_list_wins()[2]
    return popup and vim.tbl_contains(vim.fn.getbufline(vim.fn.winbufnr(popup), 1, "$"), "E1 + E2 ⇓ n3")
  end)
  vim.lsp.buf.definition()
  await("the jump", function() return vim.fn.expand("%:t") == "exp.lang" end)
  assert(vim.fn.getline("."):sub(vim.fn.col(".")):match("^B%-Add"), vim.fn.getline("."))
end

local is_done, failure = pcall(session)
if not is_done then io.stderr:write(failure, "\n") end
vim.cmd(is_done and "qall!" or "cquit")
