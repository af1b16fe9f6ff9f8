-- Strings: shows numbers, splits the text again, and compares and changes its words.
import Data.Char (isDigit, toUpper)
import Data.List (isPrefixOf)

line n = unwords ["item", show n, "of", show (n * n), reverse (show (n * 7))]

score word
  | all isDigit word = if word == reverse word then 100 else length word
  | "IT" `isPrefixOf` map toUpper word = 1
  | otherwise = 0

size = 100000

main = print (sum (map score (concatMap words (lines (unlines (map line [1 .. size]))))))
