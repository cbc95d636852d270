package io.gatehouse.realm.flow;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Somebody for whom a provider vouches.
 *
 * @param id what a flow calls its user. No local user can have such a name
 * @param name what applications are told
 * @param level the strongest that the provider's way of logging in gives
 */
public record OutsideIdentity(
        String id,
        String provider,
        String subject,
        String name,
        Set<String> groups,
        Map<String, String> claims,
        Optional<String> level) {
    /** The name to show for the flow's user, once a step has taken an outside identity. */
    public static final String NAME_NOTE = "gatehouse.outside.name";

    public static final String LEVEL_NOTE = "gatehouse.outside.level";
    public static final String PROVIDER_NOTE = "gatehouse.outside.provider";
    private static final String OFFERED_NOTE = "gatehouse.outside.offered";
    private static final String MARK = "\t";

    /** By the issuer, so that renaming a provider loses no authenticator, and another issuer under its name gets none. */
    public static String idOf(String issuer, String subject) {
        try {
            return MARK
                    + Base64.getUrlEncoder()
                            .withoutPadding()
                            .encodeToString(MessageDigest.getInstance("SHA-256")
                                    .digest((issuer + "\n" + subject).getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    public static boolean isId(String user) {
        return user.startsWith(MARK);
    }

    /** The progress with this identity on offer, for a step of its provider and of this class. */
    public Progress offeredIn(Progress progress, Class<? extends LoginStep> taker) {
        Map<String, String> notes = new HashMap<>(progress.notes());
        notes.keySet().removeIf(note -> note.startsWith(OFFERED_NOTE));
        notes.putAll(Map.of(
                OFFERED_NOTE + taker.getSimpleName(),
                id,
                PROVIDER_NOTE,
                provider,
                NAME_NOTE,
                name,
                LEVEL_NOTE,
                level.orElse("")));
        return new Progress(progress.stage(), progress.user(), notes, progress.outputs());
    }

    /** What a step makes of an offer from this provider; nothing if there is none. An offer counts once. */
    public static Optional<Outcome> takeOffer(StepContext context, String provider, LoginStep taker) {
        return Optional.of(context.notes())
                .filter(notes -> provider.equals(notes.get(PROVIDER_NOTE)))
                .map(notes -> notes.remove(OFFERED_NOTE + taker.getClass().getSimpleName()))
                .map(id -> context.identify(id) ? new Outcome.Passed() : new Outcome.Denied("error.otherUser"));
    }

    @Override
    public String toString() {
        return "an identity from " + provider;
    }
}
