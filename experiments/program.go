package experiments

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/config"
	"pgmsim/internal/method/external"
	"pgmsim/internal/record"
)

// A program is a placement command, with its files known by content.
//
// An experiment runs it among copies of those files, and nothing else. So an edit cannot reach runs that are under
// way, and a file that the run ids do not cover is missed at once, and not on a cluster or a year later.
type program struct {
	name    string
	command []string // as written
	words   []word
	files   []*programFile

	// installed is the executable if that stays where it is: one on PATH, at an absolute path, or behind a link.
	installed *pinnedFile
	sum       [sha256.Size]byte
	home      string                 // the folder that its paths start from
	copied    atomic.Pointer[string] // the folder of the copies, once there is one
}

// A word of a command is text, which may end in the name of a file.
type word struct {
	text string
	file *programFile
}

type programFile struct {
	*pinnedFile
	written string
	place   string // among the copies
}

func (e *Experiment) program(name string, wanted config.Program) (*program, error) {
	if prog, ok := e.inputs.programs[name]; ok {
		return prog, nil
	}
	prog := &program{name: name, command: wanted.Command, home: e.dir}
	if wanted.BySet {
		prog.home = ""
	}
	find := func(written string) string {
		copied := e.config.CopyOf(prog.copyKey(written))
		stored := relativeTo(string(record.Folder(e.dir).Owner()), copied)
		if copied != "" && !wanted.BySet && exists(stored) {
			return stored
		}
		return relativeTo(prog.home, written)
	}
	if err := prog.addExecutable(wanted.Command[0], find); err != nil {
		return nil, err
	}
	for _, argument := range wanted.Command[1:] {
		if err := prog.addArgument(argument, find); err != nil {
			return nil, err
		}
	}
	for _, written := range wanted.Files {
		if _, err := prog.addFile(written, find(written)); err != nil {
			return nil, err
		}
	}
	prog.hash()
	prog.settleHome(record.Folder(e.dir).Owner())
	e.inputs.programs[name] = prog
	return prog, nil
}

// copyKey is a file's name under the copies of a resolved config.
func (p *program) copyKey(written string) string { return p.name + " " + written }

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (p *program) addExecutable(written string, find func(string) string) error {
	from, err := filepath.Abs(find(written))
	if err != nil {
		return err
	}
	isOnPath := !strings.ContainsRune(filepath.ToSlash(written), '/')
	if isOnPath {
		from, err = exec.LookPath(written)
	}
	if err != nil {
		return badinput.Errorf("%s is not on PATH; install it, or write a path such as ./%s",
			badinput.Quote(written), filepath.Base(written))
	}
	if _, err := exec.LookPath(from); err != nil && isFile(from) {
		return badinput.Errorf("%s is not executable; use chmod +x, or put its interpreter first", from)
	}
	// A virtual environment's python is a link, and works only from where it is.
	info, err := os.Lstat(from)
	isLink := err == nil && info.Mode()&fs.ModeSymlink != 0
	if isOnPath || isLink || filepath.IsAbs(written) {
		p.words = []word{{text: written}}
		p.installed, err = pin(from)
		return err
	}
	file, err := p.addFile(written, from)
	p.words = []word{{file: file}}
	return err
}

// addArgument knows a file in "mine.py" and in "--weights=w.json".
func (p *program) addArgument(argument string, find func(string) string) error {
	_, value, _ := strings.Cut(argument, "=")
	for _, written := range []string{argument, value} {
		if written != "" && isFile(find(written)) {
			file, err := p.addFile(written, find(written))
			p.words = append(p.words, word{text: strings.TrimSuffix(argument, written), file: file})
			return err
		}
	}
	p.words = append(p.words, word{text: argument})
	return nil
}

// addFile keeps a file's place below the config's folder, so that imports work. Others go to the top.
func (p *program) addFile(written, from string) (*programFile, error) {
	from, err := filepath.Abs(from)
	if err != nil {
		return nil, err
	}
	pinned, err := pin(from)
	if err != nil {
		return nil, err
	}
	file := &programFile{pinnedFile: pinned, written: written, place: filepath.Clean(written)}
	if !filepath.IsLocal(written) {
		file.place = filepath.Base(written)
	}
	clashes := func(other *programFile) bool { return other.place == file.place && other.sum != file.sum }
	if slices.ContainsFunc(p.files, clashes) {
		return nil, badinput.Errorf("two of its files are named %s; rename one", badinput.Quote(file.place))
	}
	p.files = append(p.files, file)
	return file, nil
}

// hash covers the words, the executable and the files, but not where the files were found.
func (p *program) hash() {
	hash := sha256.New()
	if p.installed != nil {
		fmt.Fprintf(hash, "executable %x\n", p.installed.sum)
	}
	fmt.Fprintf(hash, "words %q\n", p.spell(func(f *programFile) string { return filepath.ToSlash(f.place) }))
	for _, f := range p.files {
		fmt.Fprintf(hash, "file %q %x\n", filepath.ToSlash(f.place), f.sum)
	}
	hash.Sum(p.sum[:0])
}

// settleHome moves a program that was found in an output folder to the copies there.
func (p *program) settleHome(folder record.Folder) {
	dir, err := filepath.Abs(folder.Path(copyPath(p.sum, "")))
	isCopy := func(f *programFile) bool { return f.path == filepath.Join(dir, f.place) }
	if err == nil && slices.ContainsFunc(p.files, isCopy) {
		p.home = dir
	}
}

func (p *program) digest() string { return fmt.Sprintf("sha256:%x", p.sum) }

func (p *program) spell(pathOf func(*programFile) string) []string {
	texts := make([]string, len(p.words))
	for i, w := range p.words {
		texts[i] = w.text
		if w.file != nil {
			texts[i] += pathOf(w.file)
		}
	}
	return texts
}

func (p *program) addCopies(copies map[string]string) {
	for _, f := range p.files {
		copies[p.copyKey(f.written)] = copyPath(p.sum, filepath.ToSlash(f.place))
	}
	// A link that was found from the config's folder must be found from the output folder too.
	if p.installed != nil && !filepath.IsAbs(p.command[0]) && filepath.Base(p.command[0]) != p.command[0] {
		copies[p.copyKey(p.command[0])] = p.installed.path
	}
}

func (p *program) store(folder record.Folder) error {
	dir, err := filepath.Abs(folder.Path(copyPath(p.sum, "")))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return atomicfile.Explain(dir, err)
	}
	for _, f := range p.files {
		if err := f.copyWithModeTo(filepath.Join(dir, f.place)); err != nil {
			return err
		}
	}
	p.copied.Store(&dir)
	return nil
}

// place runs the copies. Without an output folder, as for one run's trace, it runs the files where they are.
func (p *program) place(ctx context.Context, problem external.Problem) ([]int, error) {
	run := external.Program{Dir: p.home}
	pathOf := func(f *programFile) string { return f.path }
	if dir := p.copied.Load(); dir != nil {
		run.Dir = *dir
		run.Hint = "If it lacks a file, list that under the program's files, as it runs among copies in " + *dir
		pathOf = func(f *programFile) string { return filepath.Join(*dir, f.place) }
	}
	words := p.spell(pathOf)
	run.Path = words[0]
	run.Args = words[1:]
	if p.installed != nil {
		run.Path = p.installed.path
		if err := p.installed.check(os.Stat(run.Path)); err != nil {
			return nil, err
		}
	}
	return run.Place(ctx, problem)
}

// refusal shows the whole command, as that is what the user has to judge.
func (p *program) refusal() error {
	quoted := lists.Map(p.command, strconv.Quote)
	return badinput.Errorf("it runs the program [%s], which can do whatever you can; "+
		"if you trust it, add --allow-programs", strings.Join(quoted, ", "))
}
