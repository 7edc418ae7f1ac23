//go:build mutants && unix

package mutants

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// switchFile is added to each target, for its mutants to ask whether they are on.
const switchFile = "package %s\nimport \"os\"\nvar activeMutant = os.Getenv(\"PGMSIM_MUTANT\")\n"

// A source is a package, parsed and type-checked.
type source struct {
	folder    string
	texts     map[string]string // by path from the root
	positions *token.FileSet
	files     []*ast.File
	checker   types.Config
	info      types.Info
	pkg       *types.Package
}

func load(t *testing.T, folder string) *source {
	s := &source{folder: folder, texts: map[string]string{}, positions: token.NewFileSet()}
	for name := range strings.FieldsSeq(goTool(t, "list", "-f", `{{join .GoFiles " "}}`, "./"+folder)) {
		file := path.Join(folder, name)
		s.texts[file] = Text(Path(file))
		s.files = append(s.files, Must(parser.ParseFile(s.positions, file, s.texts[file], 0)))
	}
	compiled := map[string]string{}
	list := goTool(t, "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", "os", "./"+folder)
	for line := range strings.Lines(list) {
		pkg, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[pkg] = file
	}
	open := func(pkg string) (io.ReadCloser, error) { return os.Open(compiled[pkg]) }
	s.checker.Importer = importer.ForCompiler(s.positions, "gc", open)
	s.info = types.Info{Uses: map[*ast.Ident]types.Object{}, Types: map[ast.Expr]types.TypeAndValue{}}
	s.pkg = Must(s.checker.Check(folder, s.positions, s.files, &s.info))
	return s
}

func (s *source) text(from, to token.Pos) string {
	file := s.positions.File(from)
	return s.texts[file.Name()][file.Offset(from):file.Offset(to)]
}

// units returns the functions, and the values of the package's variables.
func (s *source) units() []ast.Node {
	var units []ast.Node
	for _, file := range s.files {
		ast.Inspect(file, func(node ast.Node) bool {
			switch n := node.(type) {
			case *ast.FuncDecl:
				if n.Body != nil {
					units = append(units, n)
				}
				return false
			case *ast.GenDecl:
				return n.Tok == token.VAR
			case *ast.ValueSpec:
				for _, value := range n.Values {
					units = append(units, value)
				}
				return false
			}
			return true
		})
	}
	return units
}

// withMutants returns the package's files with the mutants built in, all switched off.
func (s *source) withMutants(mutants []mutant) map[string]string {
	byUnit := map[ast.Node][]mutant{}
	for _, m := range mutants {
		byUnit[m.unit] = append(byUnit[m.unit], m)
	}
	texts := maps.Clone(s.texts)
	texts[path.Join(s.folder, "active_mutant.go")] = fmt.Sprintf(switchFile, s.pkg.Name())
	// Going backwards leaves the offsets that are still needed as they are.
	for _, unit := range slices.Backward(s.units()) {
		if len(byUnit[unit]) > 0 {
			file := s.positions.File(unit.Pos())
			text := texts[file.Name()]
			before, after := text[:file.Offset(unit.Pos())], text[file.Offset(unit.End()):]
			texts[file.Name()] = before + s.switched(unit, byUnit[unit]) + after
		}
	}
	return texts
}

// switched returns code that runs a mutated copy of the unit if one of the mutants is on, and else the unit.
func (s *source) switched(unit ast.Node, mutants []mutant) string {
	copies := func(of ast.Node, before, after string) (code string) {
		for _, m := range mutants {
			mutated := s.text(of.Pos(), m.from) + m.new + s.text(m.to, of.End())
			code += fmt.Sprintf("if activeMutant == %q { %s }\n", m, before+mutated+after)
		}
		return code
	}
	function, ok := unit.(*ast.FuncDecl)
	if !ok {
		result := types.TypeString(s.info.TypeOf(unit.(ast.Expr)), s.qualifier)
		original := s.text(unit.Pos(), unit.End())
		return fmt.Sprintf("func() %s { %s return %s }()", result, copies(unit, "return ", ""), original)
	}
	// The copy of a body is a closure, so that its labels are its own.
	before, after := "func() ", "(); return"
	if results := function.Type.Results; results != nil {
		before, after = "return func() "+s.text(results.Pos(), results.End()), "()"
	}
	inside := function.Body.Lbrace + 1
	return s.text(unit.Pos(), inside) + copies(function.Body, before, after) + s.text(inside, unit.End())
}

func (s *source) qualifier(pkg *types.Package) string {
	if pkg == s.pkg {
		return ""
	}
	return pkg.Name()
}

func (s *source) compiles(m mutant) bool {
	positions := token.NewFileSet()
	var files []*ast.File
	for name, text := range s.withMutants([]mutant{m}) {
		file, err := parser.ParseFile(positions, name, text, parser.SkipObjectResolution)
		if err != nil {
			return false
		}
		files = append(files, file)
	}
	_, err := s.checker.Check(s.folder, positions, files, nil)
	return err == nil
}
