package io.gatehouse.persistence.session;

import java.util.Optional;

/** What the backup store still has to learn about one session. Later work is folded into what already waits. */
sealed interface BackupWork {

    record Create(StoredSession session, String key, SessionChange since) implements BackupWork {}

    record Change(SessionChange change) implements BackupWork {}

    /** {@code unsaved} is the work that was waiting: those who hear of the end need the session's last state. */
    record End(Optional<BackupWork> unsaved) implements BackupWork {}

    default BackupWork then(BackupWork later) {
        if (later instanceof Change change) {
            if (this instanceof Create create) {
                return new Create(create.session, create.key, create.since.then(change.change));
            }
            return this instanceof Change earlier ? new Change(earlier.change.then(change.change)) : this;
        }
        return this instanceof End ? this : new End(Optional.of(this));
    }
}
