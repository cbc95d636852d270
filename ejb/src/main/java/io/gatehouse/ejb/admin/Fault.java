package io.gatehouse.ejb.admin;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.realm.password.HashingGate;
import jakarta.ejb.AccessLocalException;
import jakarta.ejb.EJBAccessException;
import java.util.Optional;

/** A failure that the user can do something about, in words for them. */
public record Fault(int status, String text) {
    public static final Fault DENIED = new Fault(403, "Nothing was changed: that needs the role admin.");

    /** Nothing for a bug. */
    public static Optional<Fault> behind(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof EJBAccessException || cause instanceof AccessLocalException) {
                return Optional.of(DENIED);
            } else if (cause instanceof InvalidValueException || cause instanceof KeyboxException) {
                String text = String.valueOf(cause.getMessage());
                return Optional.of(new Fault(400, text.endsWith(".") ? text : text + "."));
            } else if (cause instanceof StoreUnavailableException || cause instanceof HashingGate.BusyException) {
                return Optional.of(new Fault(
                        503,
                        requireNonNullElse(cause.getMessage(), "The gateway is busy.") + " Please try again shortly."));
            }
        }
        return Optional.empty();
    }
}
