package format

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"pgmsim/internal/badinput"
	"pgmsim/topology/internal/graph"
)

// A dotScope holds the defaults of a graph or subgraph, and the nodes named in it.
type dotScope struct {
	nodeDefaults, edgeDefaults []attr
	members                    []string
	nested                     bool
}

func parseDOT(b *builder, text string) error {
	if err := checkDOTNesting(text); err != nil {
		return err
	}
	file, err := dot.ParseString(text + "\n")
	if err != nil {
		if m := regexp.MustCompile(`line=(\d+)|^(\d+):\d+`).FindStringSubmatch(err.Error()); m != nil {
			b.line, _ = strconv.Atoi(m[1] + m[2])
		}
		return badinput.Errorf("not valid DOT; check the quotes and brackets, and that a graph uses -- and a digraph ->")
	}
	b.secondsIfSmall = true
	return dotStatements(b, new(dotScope), file.Graphs[0].Stmts)
}

// checkDOTNesting runs first, because the parser's checks recurse without a limit.
func checkDOTNesting(text string) error {
	depth := 0
	skipTo := func(i int, end string) int {
		if n := strings.Index(text[i:], end); n >= 0 {
			return i + n
		}
		return len(text)
	}
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case c == '#', c == '/' && strings.HasPrefix(text[i:], "//"):
			i = skipTo(i, "\n")
		case c == '/' && strings.HasPrefix(text[i:], "/*"):
			i = skipTo(i, "*/") + 1
		case c == '{':
			if depth++; depth > maxNesting {
				return tooDeep()
			}
		case c == '}':
			depth--
		}
	}
	return nil
}

func dotStatements(b *builder, scope *dotScope, statements []ast.Stmt) (err error) {
	for _, statement := range statements {
		switch s := statement.(type) {
		case *ast.NodeStmt:
			if _, err = dotVertex(b, scope, s.Node); err == nil {
				err = b.node(dotText(s.Node.ID), dotAttrs(b, nil, s.Attrs)...)
			}
		case *ast.EdgeStmt:
			err = dotEdges(b, scope, s)
		case *ast.Subgraph:
			_, err = dotVertex(b, scope, s)
		case *ast.Attr:
			b.graphAttr(dotText(s.Key), dotText(s.Val))
		case *ast.AttrStmt:
			switch s.Kind {
			case ast.NodeKind:
				scope.nodeDefaults = dotAttrs(b, scope.nodeDefaults, s.Attrs)
			case ast.EdgeKind:
				scope.edgeDefaults = dotAttrs(b, scope.edgeDefaults, s.Attrs)
			case ast.GraphKind:
				for _, a := range s.Attrs {
					b.graphAttr(dotText(a.Key), dotText(a.Val))
				}
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// dotVertex returns the nodes at one end of an edge: one, or a subgraph's.
func dotVertex(b *builder, scope *dotScope, vertex ast.Vertex) (ids []string, err error) {
	switch v := vertex.(type) {
	case *ast.Node:
		ids = []string{strings.TrimSpace(dotText(v.ID))}
		known := len(b.Nodes)
		if _, err = b.Add(ids[0]); err == nil && len(b.Nodes) > known {
			err = b.node(ids[0], scope.nodeDefaults...)
		}
	case *ast.Subgraph:
		inner := dotScope{nodeDefaults: scope.nodeDefaults, edgeDefaults: scope.edgeDefaults, nested: true}
		err = dotStatements(b, &inner, v.Stmts)
		ids = inner.members
	}
	if scope.nested {
		scope.members = append(scope.members, ids...)
	}
	return ids, err
}

func dotEdges(b *builder, scope *dotScope, s *ast.EdgeStmt) error {
	attrs := dotAttrs(b, scope.edgeDefaults, s.Attrs)
	tails, err := dotVertex(b, scope, s.From)
	if err != nil {
		return err
	}
	for edge := s.To; edge != nil; edge = edge.To {
		heads, err := dotVertex(b, scope, edge.Vertex)
		if err != nil {
			return err
		}
		if len(b.Links)+len(tails)*len(heads) > graph.MaxLinks {
			return graph.TooManyLinks()
		}
		for _, tail := range tails {
			for _, head := range heads {
				if err := b.link(tail, head, edge.Directed, attrs...); err != nil {
					return badinput.Errorf("link from %s to %s: %w", badinput.Quote(tail), badinput.Quote(head), err)
				}
			}
		}
		tails = heads
	}
	return nil
}

// dotAttrs returns defaults with own laid over them, one attribute to a role.
func dotAttrs(b *builder, defaults []attr, own []*ast.Attr) []attr {
	attrs := append(make([]attr, 0, 4), defaults...)
	for _, written := range own {
		a := b.attr(dotText(written.Key), dotText(written.Val))
		if written.Key == "dir" && (a.value == "both" || a.value == "none") {
			a = attr{field{role: oneWay}, "false"}
		}
		if a.role != ignored && written.Val != `"\N"` { // \N is Graphviz's "the id"
			attrs = append(slices.DeleteFunc(attrs, func(old attr) bool { return old.role == a.role }), a)
		}
	}
	return attrs
}

func dotText(id string) string {
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	if id = id[1 : len(id)-1]; !strings.Contains(id, `\`) {
		return id
	}
	return strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(id)
}
