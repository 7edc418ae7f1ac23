package experiments

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/record"
)

// Parts returns the experiments of a suite, each to be run in a subfolder of its
// FolderName. A suite has no runs of its own. Any other experiment has no parts.
func (e *Experiment) Parts() []*Experiment { return e.parts }

// SetUpSuite gives a suite's folder a config that runs its subfolders. It does nothing for any other experiment.
func (e *Experiment) SetUpSuite(dir string) error {
	if e.parts == nil {
		return nil
	}
	const mark = "# A suite's output folder.\n"
	path := filepath.Join(dir, record.ConfigFile)
	old, err := os.ReadFile(path)
	if err == nil && !bytes.HasPrefix(old, []byte(mark)) {
		return badinput.Errorf("%s holds a %s that is not from a suite; choose another --out, or move the file",
			dir, record.ConfigFile)
	}
	text := fmt.Appendf(nil, "%sname: %q\nexperiments:\n", mark, e.FolderName())
	for _, part := range e.parts {
		text = fmt.Appendf(text, "  - %q\n", "./"+part.FolderName())
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return atomicfile.Explain(dir, err)
	}
	if bytes.Equal(old, text) {
		return nil
	}
	if err := atomicfile.WriteBytes(path, text); err != nil {
		return err
	}
	return atomicfile.Sync(path)
}

// loadParts reads the configs that a suite lists.
func (e *Experiment) loadParts(sets []string) error {
	folders := map[string]bool{}
	for _, name := range e.first.Parts {
		part, err := e.loader.open(name, e.dir, sets)
		where := e.config.Where("experiments")
		switch {
		case err != nil:
			return err
		case len(part.first.Parts) > 0:
			return badinput.Errorf("%s: experiments: %s is a suite itself; list its experiments instead", where, name)
		case folders[part.FolderName()]:
			return badinput.Errorf("%s: experiments: two are named %s and would share a folder; rename one",
				where, badinput.Quote(part.Name()))
		}
		if err := part.makePlan(); err != nil {
			return err
		}
		folders[part.FolderName()] = true
		e.parts = append(e.parts, part)
	}
	return nil
}

func (e *Experiment) refuseSuite() error {
	if e.parts != nil {
		return badinput.Errorf("%s is a suite; name one of its experiments, such as %s", e.path, e.first.Parts[0])
	}
	return nil
}
