;;; ef.el --- Ef for Emacs, through Eglot  -*- lexical-binding: t -*-
;; Put this in your init file, with ef-lsp on your PATH.

(define-derived-mode ef-mode prog-mode "Ef"
  "Major mode for Ef."
  (setq-local comment-start "-- "))

(add-to-list 'auto-mode-alist '("\\.ef\\'" . ef-mode))
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(ef-mode "ef-lsp")))
(add-hook 'ef-mode-hook #'eglot-ensure)
