module Main where

import qualified Data.Char as C
import Names (greeting)

data Tree a = Leaf | Node (Tree a) a (Tree a) deriving Show
data Person = Person { name :: String, age :: Int } deriving Show

size Leaf = 0
size (Node l _ r) = size l + 1 + size r

ada = Person { name = "Al", age = 30 + 6 }
small = size (Node (Node Leaf 1 Leaf) 2 Leaf)
quiet = return ()

main = do
  putStrLn (map C.toUpper greeting)
  putStrLn ""
  putStrLn "<img src=x>"
  print (splitAt 1 [1, 2])
