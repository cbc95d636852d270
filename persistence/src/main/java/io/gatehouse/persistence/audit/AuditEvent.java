package io.gatehouse.persistence.audit;

import java.time.Instant;
import java.util.regex.Pattern;

/**
 * One entry of the audit log. Its texts are cut to length and hold no control characters.
 *
 * @param action for a refusal, the status and the component that refused
 */
public record AuditEvent(Instant time, Kind kind, Actor actor, String action, String subject, String detail) {
    private static final int MAX_LENGTH = 1000;
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");

    public enum Kind {
        LOGIN,
        FAILED_LOGIN,
        REFUSAL,
        CHANGE
    }

    /** Who did it, from where, and in which request. Each may be empty. */
    public record Actor(String name, String address, String requestId) {
        public Actor {
            name = printable(name);
        }

        /** Whoever runs the gatehouse command. */
        public static Actor atShell() {
            return new Actor(System.getProperty("user.name") + " (shell)", "", "");
        }
    }

    public AuditEvent {
        action = printable(action);
        subject = printable(subject);
        detail = printable(detail);
    }

    public static AuditEvent now(Kind kind, Actor actor, String action, String subject, String detail) {
        return new AuditEvent(Instant.now(), kind, actor, action, subject, detail);
    }

    public static AuditEvent byCommand(String action, String subject, String detail) {
        return now(Kind.CHANGE, Actor.atShell(), action, subject, detail);
    }

    private static String printable(String text) {
        return UNPRINTABLE
                .matcher(text.substring(0, Math.min(text.length(), MAX_LENGTH)))
                .replaceAll("?");
    }
}
