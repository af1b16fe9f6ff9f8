;;; Uses Eglot as a user would, and prints what it saw.  -*- lexical-binding: t -*-
(require 'eglot)
(setq eglot-sync-connect t) ; on a busy machine the server takes longer to start than Eglot waits
(find-file "main.ef")
(apply #'eglot--connect (eglot--guess-contact))
(forward-line 1)
(let* ((server (eglot-current-server))
       (here (eglot--pos-to-lsp-position))
       (actions (jsonrpc-request server :textDocument/codeAction
                                 (list :textDocument (eglot--TextDocumentIdentifier)
                                       :range (list :start here :end here)
                                       :context (list :diagnostics [])))))
  (seq-doseq (action actions)
    (when (stringp (plist-get action :command))
      (princ (plist-get (eglot-execute-command server (plist-get action :command)
                                               (plist-get action :arguments))
                        :text))
      (terpri))))
