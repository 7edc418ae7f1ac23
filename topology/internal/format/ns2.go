package format

import (
	"fmt"
	"iter"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// ns2Parser follows the top level of an ns-2 script, as far as its text alone
// tells what it does. It never runs one: what would take running is unknown.
type ns2Parser struct {
	*builder
	variables map[string]tclValue
	depth     int

	// By a variable's name, without its index. See ns2blocks.go.
	holdsNodes, changedInBlock, changedInProc map[string]bool

	links       []ns2Link
	losses      map[ns2Way][]*errorModel
	defaultRate tclValue
}

// A tclValue is what a word stands for. The zero value is unknown.
type tclValue struct {
	isText bool
	text   string
	node   string
	way    ns2Way
	model  *errorModel
}

func textValue(text string) tclValue { return tclValue{isText: true, text: text} }

func parseNS2(b *builder, text string) {
	b.fileFactor[delay] = units.MsPerSecond
	b.fileFactor[bandwidth] = 1
	p := &ns2Parser{
		builder:        b,
		variables:      map[string]tclValue{},
		holdsNodes:     map[string]bool{},
		changedInBlock: map[string]bool{},
		changedInProc:  map[string]bool{},
		losses:         map[ns2Way][]*errorModel{},
		defaultRate:    textValue("0"),
	}
	s := tclScanner{rest: text, line: 1}
	for words := range p.commands(&s) {
		b.line = words[0].line
		p.command(words, "")
	}
	b.failAt(s.line, s.err)
	p.addLinks()
}

// commands yields those of the script, or of one within it.
func (p *ns2Parser) commands(s *tclScanner) iter.Seq[[]tclWord] {
	return func(yield func([]tclWord) bool) {
		if p.depth > maxNesting {
			p.fail(tooDeep())
		}
		p.depth++
		defer func() { p.depth-- }()
		for p.err == nil {
			words := s.command()
			if len(words) == 0 || !yield(words) {
				return
			}
		}
	}
}

// command returns a command's result, which will be kept in the named variable.
func (p *ns2Parser) command(words []tclWord, variable string) tclValue {
	name := words[0].text
	switch {
	case name == "set" && len(words) == 3:
		return p.set(words[1], words[2])
	case name == "new" && len(words) > 1:
		return p.construct(words[1].text, variable)
	case name == "ErrorModel" && len(words) == 4 && words[2].text == "rate_":
		p.defaultRate = p.value(words[3], "")
		return tclValue{}
	case name == "source" && len(words) > 1:
		p.setAside("source "+words[1].text, ofScript)
	case len(words) > 1 && (strings.HasPrefix(name, "$") || strings.HasPrefix(name, "[")):
		return p.method(words, variable)
	}
	p.survey(words, block{})
	return tclValue{}
}

func (p *ns2Parser) set(target, word tclWord) tclValue {
	name := p.substitute(strings.TrimPrefix(target.text, "::"))
	value := p.value(word, name.text)
	if !name.isText {
		p.changedInBlock[arrayOf(target.text)] = true
		return value
	}
	if name.text == arrayOf(name.text) {
		delete(p.changedInBlock, name.text)
	}
	p.variables[name.text] = value
	return value
}

func (p *ns2Parser) construct(class, variable string) tclValue {
	switch {
	case class == "Node":
		return p.newNode(variable)
	case strings.Contains(class, "ErrorModel"):
		return tclValue{model: &errorModel{class: class, rate: p.defaultRate}}
	}
	return tclValue{}
}

// newNode names a node after its variable, or else by its number in ns-2.
func (p *ns2Parser) newNode(variable string) tclValue {
	id := variable
	_, isTaken := p.Find(id)
	if id == "" || isTaken {
		id = fmt.Sprintf("%s#%d", variable, len(p.Nodes))
	}
	p.node(id)
	return tclValue{node: id}
}

func (p *ns2Parser) value(word tclWord, variable string) tclValue {
	text := word.text
	switch {
	case word.braced:
		p.surveyText(word, block{what: "a list"})
		return textValue(strings.TrimSpace(text))
	case strings.HasPrefix(text, "[") && closing(text, '[', ']') == len(text)-1:
		return p.result(tclWord{text: text[1 : len(text)-1], line: word.line}, variable)
	case strings.HasPrefix(text, "$"):
		name, rest := cutVariable(text[1:])
		if rest == "" {
			return p.lookUp(name)
		}
	}
	value := p.substitute(text) // before the commands in it change any variable
	p.surveyText(word, block{what: "a string"})
	return value
}

// result is that of a command in square brackets.
func (p *ns2Parser) result(script tclWord, variable string) (last tclValue) {
	s := tclScanner{rest: script.text, line: script.line}
	for words := range p.commands(&s) {
		last = p.command(words, variable)
	}
	p.fail(s.err)
	return last
}

// substitute puts in the variables that hold text.
func (p *ns2Parser) substitute(text string) tclValue {
	const longest = 256 // no name or value needs more, and a script could double one on each line
	if len(text) > longest || strings.ContainsAny(text, `[\`) {
		return tclValue{}
	}
	var result strings.Builder
	for {
		before, after, found := strings.Cut(text, "$")
		result.WriteString(before)
		if !found {
			return textValue(result.String())
		}
		var name string
		name, text = cutVariable(after)
		value := p.lookUp(name)
		if !value.isText || result.Len()+len(value.text) > longest {
			return tclValue{}
		}
		result.WriteString(value.text)
	}
}

func (p *ns2Parser) lookUp(name string) tclValue {
	full := p.substitute(name)
	if !full.isText {
		return tclValue{}
	}
	array := arrayOf(name)
	value, isSet := p.variables[full.text]
	switch {
	case p.changedInBlock[array], p.changedInProc[array]:
		return tclValue{}
	case !isSet && p.holdsNodes[array]:
		return tclValue{node: full.text}
	}
	return value
}

// method reads a command such as: $ns duplex-link $a $b 10Mb 5ms DropTail
func (p *ns2Parser) method(words []tclWord, variable string) tclValue {
	name := words[1].text
	if name == "at" || buildsLAN(name) {
		p.survey(words, block{})
		return tclValue{}
	}
	values := lists.Map(words, func(word tclWord) tclValue { return p.value(word, "") })
	object := values[0]
	args := values[2:]
	if values[1].isText {
		name = values[1].text
	}
	switch {
	case name == "node":
		return p.newNode(variable)
	case buildsLink(name):
		p.readLink(name, words[2:], args)
	case name == "link" && len(args) == 2:
		return tclValue{way: ns2Way{from: args[0].node, to: args[1].node}}
	case object.model != nil:
		object.model.configure(name, args)
	case attachesLoss(name):
		p.attachLoss(name, object, args)
	default:
		p.passOverCommand(words)
	}
	return tclValue{}
}
