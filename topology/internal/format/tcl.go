package format

import (
	"strings"

	"pgmsim/internal/base/badinput"
)

// This file cuts a Tcl script into commands and words. It runs nothing.

// A tclWord is a word without its braces or quotes.
type tclWord struct {
	text   string
	braced bool // so nothing in it is substituted
	line   int
}

type tclScanner struct {
	rest string
	line int
	err  error // why it stopped before the end
}

func (s *tclScanner) take(size int) string {
	text := s.rest[:size]
	s.rest = s.rest[size:]
	s.line += strings.Count(text, "\n")
	return text
}

// command returns the words of the next command, and none at the end or at an error.
func (s *tclScanner) command() []tclWord {
	var words []tclWord
	for s.rest != "" {
		c := s.rest[0]
		switch {
		case c == ' ' || c == '\t':
			s.take(1)
		case strings.HasPrefix(s.rest, "\\\n"):
			s.take(2)
		case c == '\n' || c == ';':
			s.take(1)
			if len(words) > 0 {
				return words
			}
		case c == '#' && len(words) == 0:
			s.take(indexUnescaped(s.rest, 0, '\n')) // a backslash joins the next line to a comment
		default:
			word, err := s.word()
			if err != nil {
				s.err = err
				return nil
			}
			words = append(words, word)
		}
	}
	return words
}

func (s *tclScanner) word() (tclWord, error) {
	word := tclWord{line: s.line, braced: s.rest[0] == '{'}
	size := 0
	switch s.rest[0] {
	case '{':
		size = closing(s.rest, '{', '}') + 1
	case '"':
		size = endOfWord(s.rest[1:], `"`) + len(`""`)
	default:
		word.text = s.take(min(endOfWord(s.rest, " \t\n;"), len(s.rest)))
		return word, nil
	}
	if size == 0 || size > len(s.rest) {
		return word, badinput.Errorf("not valid Tcl: a %c is never closed; check the braces and quotes", s.rest[0])
	}
	word.text = s.take(size)[1 : size-1]
	return word, nil
}

// closing returns the place of the bracket that closes the one at the start of text, or -1.
func closing(text string, opener, closer byte) int {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case opener:
			depth++
		case closer:
			depth--
			if depth == 0 {
				return i
			}
		}
	}
	return -1
}

// endOfWord returns the place of the first of stops outside square brackets, or at least the length of text.
func endOfWord(text, stops string) int {
	isBare := stops != `"`
	depth := 0
	i := 0
	for ; i < len(text); i++ {
		c := text[i]
		switch {
		case depth == 0 && (strings.IndexByte(stops, c) >= 0 || isBare && strings.HasPrefix(text[i:], "\\\n")):
			return i
		case c == '\\':
			i++
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		}
	}
	return i
}

// cutVariable takes a name such as delay, {delay} or n(3) off the text that follows a dollar sign.
func cutVariable(text string) (name, rest string) {
	if strings.HasPrefix(text, "{") {
		name, rest, _ = strings.Cut(text[1:], "}")
		return name, rest
	}
	text = strings.TrimPrefix(text, "::")
	rest = strings.TrimLeftFunc(text, func(r rune) bool {
		return r == '_' || r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
	})
	if strings.HasPrefix(rest, "(") {
		rest = rest[closing(rest, '(', ')')+1:]
	}
	return text[:len(text)-len(rest)], rest
}

// arrayOf returns the name of a variable without its index.
func arrayOf(name string) string {
	array, _, _ := strings.Cut(strings.TrimPrefix(name, "::"), "(")
	return array
}
