package io.gatehouse.persistence.backup;

/** A backup cannot be made or restored; the message tells the operator why. */
public final class BadBackupException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    BadBackupException(String message) {
        super(message);
    }
}
