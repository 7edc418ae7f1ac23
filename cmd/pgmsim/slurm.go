package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/writers/slurm"
)

type slurmFlags struct {
	runFlags
	shards int
	submit bool
}

func slurmCommand() *cobra.Command {
	var f slurmFlags
	cmd := &cobra.Command{
		Use:   "slurm CONFIG [-- SBATCH_OPTION...]",
		Short: "Write or submit a Slurm job array for an experiment",
		Long: `Write a job array that runs an experiment in shards, and a dependent job that builds the report.
The nodes must see this program and the output folder at the same paths.`,
		Example: `  pgmsim slurm study.yaml --shards 50 --submit -- --partition=short --time=30 --cpus-per-task=4
  pgmsim slurm table4 && sh out/table4/slurm/submit.sh`,
		ValidArgsFunction: completeConfig,
		Args: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args = args[:dash]
			}
			return needs("CONFIG")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1:]) },
	}
	f.addFolderFlags(cmd)
	cmd.Flags().IntVar(&f.shards, "shards", 10, "number of tasks in the array")
	cmd.Flags().BoolVar(&f.submit, "submit", false, "submit the jobs now, with sbatch")
	return cmd
}

func (f *slurmFlags) run(cmd *cobra.Command, config string, options []string) error {
	if f.shards < 1 || f.shards > 1_000_000 {
		return badinput.Errorf("--shards must be from 1 to 1000000")
	}
	if _, err := exec.LookPath("sbatch"); f.submit && err != nil {
		return badinput.Errorf("sbatch is not on PATH; run this on a Slurm login node, or leave out --submit to only write the scripts")
	}
	parts, err := f.prepare(cmd, config)
	if err != nil {
		return err
	}
	job := slurm.Job{Name: "pgmsim-" + f.name, Shards: f.shards, Options: options}
	if job.Program, err = os.Executable(); err != nil {
		return err
	}
	if job.Dir, err = filepath.Abs(f.out); err != nil {
		return err
	}
	if strings.Contains(job.Program, "go-build") {
		say(cmd, "this program is a temporary build of go run, which the nodes may not find; use make install")
	}
	for _, p := range parts {
		if err := p.campaign.SetUp(cmd.Context()); err != nil {
			return err
		}
		dir, _ := filepath.Abs(p.dir) // which worked for its parent
		job.Folders = append(job.Folders, dir)
	}
	script, err := job.Write()
	if err != nil {
		return err
	}
	if !f.submit {
		fmt.Fprintln(cmd.OutOrStdout(), script)
		say(cmd, "run that script to submit the jobs, or add --submit")
		return nil
	}
	submit := exec.CommandContext(cmd.Context(), "sh", script)
	submit.Stdout, submit.Stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
	if err := submit.Run(); err != nil {
		return fmt.Errorf("sbatch refused the jobs (%w); mend the options, and submit again", err)
	}
	return nil
}
