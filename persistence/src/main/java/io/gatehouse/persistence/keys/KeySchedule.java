package io.gatehouse.persistence.keys;

import java.time.Duration;

/**
 * When shared keys change. A rotation interval of zero means on demand only.
 *
 * @param publication how long a new key is known before it is used
 * @param urlRetention how long a URL key is accepted after its last use
 * @param certificateWarning how long before its end a certificate counts as expiring
 */
public record KeySchedule(
        Duration signingRotation,
        Duration urlRotation,
        Duration publication,
        Duration urlRetention,
        Duration certificateWarning,
        Duration sessionRotation,
        Duration totpRotation) {
    /** Nodes look for new keys every second, and times are stored in whole seconds. */
    public static final Duration SHORTEST_PUBLICATION = Duration.ofSeconds(3);

    /** The session and TOTP keys rotate on demand only. */
    public KeySchedule(
            Duration signingRotation,
            Duration urlRotation,
            Duration publication,
            Duration urlRetention,
            Duration certificateWarning) {
        this(signingRotation, urlRotation, publication, urlRetention, certificateWarning, Duration.ZERO, Duration.ZERO);
    }

    Duration rotation(KeyPurpose purpose) {
        return switch (purpose) {
            case SIGNING -> signingRotation;
            case URL -> urlRotation;
            case SESSION -> sessionRotation;
            case TOTP -> totpRotation;
        };
    }
}
