# Bash completion for fembem. Commands, flags and examples come from the program itself.
_fembem() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n '/^Commands:/,/^$/ s/^  fembem \([a-z]\+\).*/\1/p')"
  elif [[ $word == -* ]]; then
    choices=$("$program" "$command" --help 2>/dev/null | sed -n 's/^ \+\(-., \)\?\(--[a-z-]\+\).*/\2/p')
  elif [[ $previous == --executor ]]; then
    choices="threads slurm"
  elif [[ $command == example ]]; then
    choices=$("$program" example | cut -d ' ' -f 1)
  else
    COMPREPLY=() # The shell then offers files.
    return
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _fembem fembem
