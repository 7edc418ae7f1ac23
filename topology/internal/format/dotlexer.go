package format

import (
	"strings"
	"unicode/utf8"
)

// A dotToken is punctuation, an id, or with neither, the end.
type dotToken struct {
	mark   byte // '-' for an undirected edge, '>' for a directed one
	id     string
	isID   bool
	quoted bool
}

func (t dotToken) isKeyword(word string) bool {
	return t.isID && !t.quoted && strings.EqualFold(t.id, word)
}

func (t dotToken) startsStatement() bool {
	return t.isKeyword("node") || t.isKeyword("edge") || t.isKeyword("graph") || t.isKeyword("subgraph")
}

// dotLexer gives the end once there is an error.
type dotLexer struct {
	*builder
	rest  string
	token dotToken
}

func (l *dotLexer) take(size int) string {
	text := l.rest[:size]
	l.rest = l.rest[size:]
	l.line += strings.Count(text, "\n")
	return text
}

func (l *dotLexer) skipBlanks() {
	for l.rest != "" {
		end := "\n"
		c := l.rest[0]
		switch {
		case c == '\n':
			l.line++
			fallthrough
		case c == ' ' || c == '\t':
			l.rest = l.rest[1:]
			continue
		case c == '/' && strings.HasPrefix(l.rest, "/*"):
			end = "*/"
		case c != '#' && !strings.HasPrefix(l.rest, "//"):
			return
		}
		_, after, _ := strings.Cut(l.rest[1:], end)
		l.take(len(l.rest) - len(after))
	}
}

// advance returns the token in hand, and reads the next.
func (l *dotLexer) advance() dotToken {
	current := l.token
	l.skipBlanks()
	switch {
	case l.rest == "":
		l.token = dotToken{}
	case strings.HasPrefix(l.rest, "--"), strings.HasPrefix(l.rest, "->"):
		l.token = dotToken{mark: l.take(2)[1]}
	case l.rest[0] == '"':
		l.token = dotToken{id: l.quotedText(), isID: true, quoted: true}
	case l.rest[0] == '<':
		l.token = dotToken{id: l.htmlText(), isID: true, quoted: true}
	case strings.IndexByte("{}[]=,;:", l.rest[0]) >= 0:
		l.token = dotToken{mark: l.take(1)[0]}
	default:
		l.token = dotToken{id: l.word(), isID: true}
	}
	if l.err != nil {
		l.token = dotToken{}
	}
	return current
}

// word is more generous than Graphviz, so that delay=10ms and loss=1e-3 need no quotes.
func (l *dotLexer) word() string {
	size := 0
	for size < len(l.rest) && continuesWord(l.rest[size:]) {
		size++
	}
	if size == 0 {
		l.failf("not valid DOT: unexpected %q; put an id with such characters in quotes", l.rest[0])
	}
	return l.take(size)
}

func continuesWord(text string) bool {
	c := text[0]
	switch {
	case c >= 'a' && c <= 'z', c >= 'A' && c <= 'Z', c >= '0' && c <= '9', c >= utf8.RuneSelf:
		return true
	case c == '-':
		return len(text) > 1 && text[1] != '-' && text[1] != '>'
	}
	return c == '_' || c == '.' || c == '%' || c == '+'
}

// quotedText also joins "a" + "b".
func (l *dotLexer) quotedText() string {
	var text strings.Builder
	for {
		size := indexUnescaped(l.rest, 1, '"')
		if size >= len(l.rest) || l.rest[0] != '"' {
			l.failf("not valid DOT: a string is never closed; add the missing quote")
			return ""
		}
		part := l.take(size + 1)[1:size]
		if part == `\N` { // Graphviz's default label
			part = ""
		} else if strings.Contains(part, `\`) {
			part = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "\\\n", "").Replace(part)
		}
		l.skipBlanks()
		more := strings.HasPrefix(l.rest, "+")
		if !more && text.Len() == 0 {
			return part
		}
		text.WriteString(part)
		if !more {
			return text.String()
		}
		l.take(1)
		l.skipBlanks()
	}
}

func (l *dotLexer) htmlText() string {
	depth := 0
	for i := range len(l.rest) {
		switch l.rest[i] {
		case '<':
			depth++
		case '>':
			depth--
			if depth == 0 {
				return l.take(i + 1)[1:i]
			}
		}
	}
	l.failf("not valid DOT: a < is never closed; add the missing >")
	return ""
}

func (l *dotLexer) accept(mark byte) bool {
	found := l.token.mark == mark
	if found {
		l.advance()
	}
	return found
}

func (l *dotLexer) expect(mark byte) {
	if !l.accept(mark) {
		l.failf("not valid DOT: expected %c; check the brackets and quotes up to here", mark)
	}
}

func (l *dotLexer) id() string {
	if !l.token.isID {
		l.failf("not valid DOT: expected a name or a value; check the brackets and quotes up to here")
	}
	return l.advance().id
}
