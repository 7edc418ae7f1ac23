package format

import (
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
)

// This file looks through the parts of an ns-2 script that only running it would
// settle: loops, conditions and procedures. It finds what they could change.

// A block is such a part. The zero block is the top level.
type block struct {
	what    string
	globals map[string]bool // of a procedure, whose other variables are its own
}

func buildsLink(method string) bool {
	return method == "duplex-link" || method == "simplex-link" || method == "duplex-intserv-link"
}

func buildsLAN(method string) bool {
	return slices.Contains([]string{"make-lan", "newLan", "multi-link", "multi-link-of-interfaces"}, method)
}

func refuseHiddenLink(where string) error {
	return badinput.Errorf("the script builds links in %s, and pgmsim never runs a script; "+
		"write each link as a duplex-link line of its own, or %s", where, tableAdvice)
}

// inner returns the block that a command's braces open. The outermost loop names it.
func (outer block) inner(command string) block {
	in := outer
	switch {
	case command == "for", command == "foreach", command == "while":
		in.what = "a loop"
	case command == "proc", command == "instproc":
		in = block{what: "a procedure", globals: map[string]bool{}}
	case outer.what != "":
	case command == "if", command == "switch":
		in.what = "a condition"
	default:
		in.what = "an argument of " + badinput.Quote(command)
	}
	return in
}

// survey looks at a command that is not followed.
func (p *ns2Parser) survey(words []tclWord, in block) {
	command := words[0].text
	if command == "puts" {
		return
	}
	if len(words) > 1 && (strings.HasPrefix(command, "$") || words[1].text == "instproc") {
		command = words[1].text
	}
	inner := in.inner(command)
	for _, word := range words {
		if buildsLAN(word.text) {
			p.failAt(word.line, badinput.Errorf("%s builds a LAN, which a tree of links cannot hold; "+
				"join its nodes to one more node with duplex-link lines", word.text))
		}
		if buildsLink(word.text) {
			p.failAt(word.line, refuseHiddenLink(in.inner(words[0].text).what))
		}
		p.surveyText(word, inner)
	}
	p.forgetChanged(words, in)
	p.passOverCommand(words)
}

// surveyText takes a word for a script, and each command in brackets within it too.
func (p *ns2Parser) surveyText(word tclWord, in block) {
	if !strings.ContainsAny(word.text, " \t\n") {
		return
	}
	text := word.text
	if !word.braced {
		text = strings.NewReplacer("[", ";", "]", ";").Replace(text)
	}
	s := tclScanner{rest: text, line: word.line}
	for words := range p.commands(&s) {
		p.survey(words, in)
	}
	// Text that is no script is no fault, unless it hides links.
	if s.err != nil && containsAny(s.rest, "duplex-link ", "simplex-link ") {
		p.fail(refuseHiddenLink(in.what))
	}
}

// forgetChanged makes unknown the variables that a command may set.
func (p *ns2Parser) forgetChanged(words []tclWord, in block) {
	args := words[1:]
	switch words[0].text {
	case "global":
		for _, word := range args {
			if in.globals != nil {
				in.globals[word.text] = true
			}
		}
	case "set":
		if len(args) == 2 && strings.HasSuffix(strings.TrimRight(args[1].text, "] "), " node") {
			p.holdsNodes[arrayOf(args[0].text)] = true
		} else if len(args) == 2 {
			p.forget(args[:1], in)
		}
	case "incr", "append", "lappend", "foreach":
		p.forget(args[:min(len(args), 1)], in)
	case "unset", "array", "gets", "scan", "regexp", "regsub", "lassign":
		p.forget(args, in)
	}
}

func (p *ns2Parser) forget(words []tclWord, in block) {
	for _, word := range words {
		for name := range strings.FieldsSeq(word.text) {
			array := arrayOf(name)
			switch {
			case in.globals == nil && array != name && !strings.ContainsAny(name, "$["):
				p.variables[name] = tclValue{}
			case in.globals == nil:
				p.changedInBlock[array] = true
			case in.globals[array], strings.HasPrefix(name, "::"):
				p.changedInProc[array] = true
			}
		}
	}
}

// passOverCommand keeps for the notice a command that gives a link a value, or makes it fail.
func (p *ns2Parser) passOverCommand(words []tclWord) {
	if strings.HasPrefix(words[0].text, "tb-set-") && looksLikeQuantity(words[0].text) { // Emulab's
		p.setAside(words[0].text, ofScript)
	}
	if len(words) < 2 || words[0].text == "set" || words[0].text == "global" {
		return
	}
	method := words[1].text
	changesLink := isWordOf(method, "delay", "bandwidth", "queue-limit", "cost", "rtmodel", "rtmodel-at", "down")
	if changesLink || attachesLoss(method) {
		p.setAside(method, ofScript)
	}
	if method == "set" && len(words) == 4 && isWordOf(words[2].text, "delay_", "bandwidth_", "limit_", "cost_") {
		p.setAside(words[2].text, ofScript)
	}
}
