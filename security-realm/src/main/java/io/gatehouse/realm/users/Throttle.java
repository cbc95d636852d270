package io.gatehouse.realm.users;

import java.text.Normalizer;
import java.time.Clock;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Stops guessing, by account and by address. Names that do not exist are throttled just the same.
 *
 * @param hash hides subjects in the counts, because people type passwords into name fields
 * @param directory tells user databases apart
 */
public record Throttle(FailureCounts counts, UnaryOperator<String> hash, String directory, Limits limits, Clock clock) {
    public static final Duration LONGEST_LOCK = Duration.ofDays(1);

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

    /** Runs the check unless the account or the address is locked, and counts its failure. */
    public Verification guard(Secret secret, String user, String address, Supplier<Optional<User>> check) {
        long now = clock.instant().getEpochSecond();
        String account = account(secret, user);
        String spellings = allSpellings(secret, user);
        String client = hash.apply("address\n" + address);
        Optional<FailureCounts.Count> accountCount = counts.find(account);
        long wait = LongStream.of(
                        lockedFor(accountCount, limits.accountFailures, now),
                        lockedFor(counts.find(spellings), SPELLINGS * limits.accountFailures, now),
                        lockedFor(counts.find(client), limits.addressFailures, now))
                .max()
                .orElseThrow();
        if (wait > 0) {
            return new Verification.Throttled(Duration.ofSeconds(wait));
        }
        Optional<User> accepted = check.get();
        if (accepted.isEmpty()) {
            Stream.of(account, spellings, client)
                    .forEach(subject -> counts.add(subject, now, now - limits.lockTime.toSeconds() + 1));
            return new Verification.Rejected();
        }
        accountCount.ifPresent(any -> counts.clear(account));
        return new Verification.Accepted(accepted.get());
    }

    public boolean isLocked(String user) {
        long now = clock.instant().getEpochSecond();
        return Stream.of(Secret.values())
                .anyMatch(secret -> lockedFor(counts.find(account(secret, user)), limits.accountFailures, now) > 0
                        || lockedFor(counts.find(allSpellings(secret, user)), SPELLINGS * limits.accountFailures, now)
                                > 0);
    }

    public void unlock(String user) {
        Stream.of(Secret.values())
                .flatMap(secret -> Stream.of(account(secret, user), allSpellings(secret, user)))
                .forEach(counts::clear);
    }

    private long lockedFor(Optional<FailureCounts.Count> count, int limit, long now) {
        return count.filter(found -> found.failures() >= limit)
                .map(found -> found.last() + limits.lockTime.toSeconds() - now)
                .orElse(0L);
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
