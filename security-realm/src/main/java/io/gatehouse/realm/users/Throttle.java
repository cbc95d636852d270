package io.gatehouse.realm.users;

import java.text.Normalizer;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stops guessing, by account and by address. Names that do not exist are throttled just the same.
 *
 * @param hash hides subjects in the counts, because people type passwords into name fields
 * @param directory tells user databases apart
 */
public record Throttle(FailureCounts counts, UnaryOperator<String> hash, String directory, Limits limits, Clock clock) {

    private static final int SPELLINGS = 4;

    /** So many failures, each within {@code lockTime} of the last, lock for {@code lockTime}. */
    public record Limits(int accountFailures, int addressFailures, Duration lockTime) {
        public static final Limits USUAL = new Limits(5, 50, Duration.ofMinutes(5));
    }

    /** Each kind of secret has its own count, so that knowing one does not reset the count of another. */
    public enum Secret {
        PASSWORD,
        CODE
    }

    /**
     * Runs the check unless the account or the address is locked, and counts its failure.
     *
     * <p>A database may take many spellings for one user, so failures also count for the name as it is stored. That
     * lock looks like a wrong secret: only a user who exists can be locked through another spelling, and to say so
     * would give them away.
     */
    public Verification guard(
            Secret secret, String typedName, String storedName, String address, Supplier<Optional<User>> check) {
        long now = clock.instant().getEpochSecond();
        String typed = account(secret, typedName);
        String spellings = allSpellings(secret, typedName);
        String client = hash.apply("address\n" + address);
        String stored = asStored(secret, storedName);
        Map<String, FailureCounts.Count> found = counts.find(List.of(typed, spellings, client, stored));
        long wait = LongStream.of(
                        lockedFor(found.get(typed), limits.accountFailures, now),
                        lockedFor(found.get(spellings), SPELLINGS * limits.accountFailures, now),
                        lockedFor(found.get(client), limits.addressFailures, now))
                .max()
                .orElseThrow();
        if (wait > 0) {
            return new Verification.Throttled(Duration.ofSeconds(wait));
        }
        boolean locked = lockedFor(found.get(stored), limits.accountFailures, now) > 0;
        Optional<User> accepted = locked ? Optional.empty() : check.get();
        if (accepted.isEmpty()) {
            counts.add(
                    locked ? List.of(typed, spellings, client) : List.of(typed, spellings, client, stored),
                    now,
                    now - limits.lockTime.toSeconds() + 1);
            return new Verification.Rejected();
        }
        Stream.of(typed, stored).filter(found::containsKey).forEach(counts::clear);
        return new Verification.Accepted(accepted.get());
    }

    public List<String> lockedAmong(List<String> users) {
        long now = clock.instant().getEpochSecond();
        Map<String, FailureCounts.Count> found = users.isEmpty()
                ? Map.of()
                : counts.find(users.stream()
                        .flatMap(user -> limitsOf(user).keySet().stream())
                        .toList());
        return users.stream()
                .filter(user -> limitsOf(user).entrySet().stream()
                        .anyMatch(limit -> lockedFor(found.get(limit.getKey()), limit.getValue(), now) > 0))
                .toList();
    }

    /** Leaves the count of the other secret, which could otherwise be guessed without end. */
    public void unlock(String user, Secret secret) {
        Stream.of(account(secret, user), asStored(secret, user), allSpellings(secret, user))
                .forEach(counts::clear);
    }

    public void unlock(String user) {
        limitsOf(user).keySet().forEach(counts::clear);
    }

    private Map<String, Integer> limitsOf(String user) {
        Map<String, Integer> limitBySubject = new HashMap<>();
        for (Secret secret : Secret.values()) {
            limitBySubject.put(account(secret, user), limits.accountFailures);
            limitBySubject.put(asStored(secret, user), limits.accountFailures);
            limitBySubject.put(allSpellings(secret, user), SPELLINGS * limits.accountFailures);
        }
        return limitBySubject;
    }

    private long lockedFor(FailureCounts.@Nullable Count count, int limit, long now) {
        return count != null && count.failures() >= limit ? count.last() + limits.lockTime.toSeconds() - now : 0;
    }

    /** No typed name starts with a line break. */
    private String asStored(Secret secret, String user) {
        return account(secret, "\n\n" + user);
    }

    private String account(Secret secret, String user) {
        return hash.apply(secret + "\n" + directory + "\n" + user);
    }

    /** Some databases ignore case and accents, so all spellings share a wider limit. No login resets it: it may be another user's. */
    private String allSpellings(Secret secret, String user) {
        String folded = Normalizer.normalize(user.strip(), Normalizer.Form.NFKD)
                .replaceAll("\\p{M}", "")
                .toUpperCase(Locale.ROOT);
        return account(secret, "\n" + folded);
    }
}
