"""From the barriers that a check proposes to edited files. No edit is kept unless the edited text
has been checked again."""
