module Names where

greeting = "hello"
