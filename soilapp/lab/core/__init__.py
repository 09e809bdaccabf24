"""What every area stands on: `Lab` and `Action`, paging, search, stored files, label codes and the audit trail."""
