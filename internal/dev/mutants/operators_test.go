//go:build mutants && unix

package mutants

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// A mutant puts other text in place of a stretch of the source.
type mutant struct {
	place    string // file:line:column
	from, to token.Pos
	old, new string
	unit     ast.Node // what is copied to hold it: a function's declaration, or the value of a package's variable
}

// String is also the value of the environment variable that switches the mutant on.
func (m mutant) String() string {
	oneLine := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	return fmt.Sprintf("%s: `%.70s` becomes `%.70s`", m.place, oneLine(m.old), oneLine(m.new))
}

var swaps = map[string][]string{
	"<": {"<=", ">="}, "<=": {"<", ">"}, ">": {">=", "<="}, ">=": {">", "<"}, "==": {"!="}, "!=": {"=="},
	"&&": {"||"}, "||": {"&&"}, "+": {"-"}, "-": {"+"}, "*": {"/"}, "/": {"*"},
	"+=": {"-="}, "-=": {"+="}, "++": {"--"}, "--": {"++"},
	"min": {"max"}, "max": {"min"}, "true": {"false"}, "false": {"true"},
}

// mutants lists all of a package's, with those that do not compile.
func (s *source) mutants() []mutant {
	var all []mutant
	for _, unit := range s.units() {
		code := unit
		if function, ok := unit.(*ast.FuncDecl); ok {
			code = function.Body
		}
		ast.Inspect(code, func(node ast.Node) bool {
			for _, m := range s.mutantsOf(node) {
				m.unit = unit
				all = append(all, m)
			}
			return true
		})
	}
	return all
}

func (s *source) mutantsOf(node ast.Node) []mutant {
	switch n := node.(type) {
	case *ast.BinaryExpr:
		return s.swap(n.OpPos, n.Op.String())
	case *ast.IncDecStmt:
		return s.swap(n.TokPos, n.Tok.String())
	case *ast.IfStmt:
		return s.replace(n.Cond.Pos(), n.Cond.End(), "!("+s.text(n.Cond.Pos(), n.Cond.End())+")")
	case *ast.ExprStmt:
		return s.replace(n.Pos(), n.End(), "")
	case *ast.AssignStmt:
		if n.Tok != token.DEFINE {
			return append(s.swap(n.TokPos, n.Tok.String()), s.replace(n.Pos(), n.End(), "")...)
		}
	case *ast.BasicLit:
		return s.changeNumber(n, n.Kind == token.INT, n.Kind == token.FLOAT)
	case *ast.Ident:
		// A named constant cannot change at run time, so its uses do.
		if c, ok := s.info.Uses[n].(*types.Const); ok && c.Pkg() == s.pkg {
			return s.changeNumber(n, c.Type() == types.Typ[types.UntypedInt], c.Type() == types.Typ[types.UntypedFloat])
		}
		return s.swap(n.Pos(), n.Name)
	}
	return nil
}

func (s *source) swap(at token.Pos, word string) []mutant {
	return s.replace(at, at+token.Pos(len(word)), swaps[word]...)
}

func (s *source) changeNumber(n ast.Node, isInteger, isFloat bool) []mutant {
	number := s.text(n.Pos(), n.End())
	switch {
	case isInteger:
		return s.replace(n.Pos(), n.End(), "("+number+" + 1)")
	case isFloat && number != "0.0":
		return s.replace(n.Pos(), n.End(), "("+number+" * 2)")
	}
	return nil
}

func (s *source) replace(from, to token.Pos, texts ...string) []mutant {
	var mutants []mutant
	for _, text := range texts {
		place := s.positions.Position(from).String()
		mutants = append(mutants, mutant{place: place, from: from, to: to, old: s.text(from, to), new: text})
	}
	return mutants
}
