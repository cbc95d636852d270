package io.gatehouse.ejb.identity;

import io.gatehouse.persistence.grants.GrantStore;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Logger;

/** The logins that providers have granted. However many requests, hosts and nodes share one, it is refreshed once. */
public record Grants(GrantStore store, Clock clock) {
    private static final Logger LOG = Logger.getLogger(Grants.class.getName());
    private static final int RETRY_SECONDS = 30;
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(3);
    private static final Duration POLL = Duration.ofMillis(50);
    /** Beyond the time for which its sessions may be idle. */
    private static final Duration SPARE_TIME = Duration.ofDays(1);

    public record Current(String id, OutsideIdentity identity, Grant grant) {}

    /** Throws {@link RejectedException} if the person may not enter. {@code idle} is how long it may go unused. */
    public Current add(Provider provider, Grant grant, Optional<String> former, Duration idle) {
        OutsideIdentity identity = provider.identify(grant);
        GrantStore.Holder holder = new GrantStore.Holder(
                provider.clientId(),
                identity.id(),
                identity.name(),
                grant.sessionId().isEmpty() ? "" : OutsideIdentity.idOf(grant.issuer(), grant.sessionId()));
        return new Current(store.add(former, holder, grant.encode(), idle.plus(SPARE_TIME)), identity, grant);
    }

    /** Refreshed first if that is due. Nothing if the login has ended, or the person may no longer enter. */
    public Optional<Current> current(Provider provider, String id, Duration idle) {
        for (Duration waited = Duration.ZERO; ; waited = waited.plus(POLL)) {
            Optional<GrantStore.Row> row = store.find(id);
            Optional<Grant> grant =
                    row.map(found -> Grant.decode(found.content())).filter(found -> provider.isIssuer(found.issuer()));
            if (grant.isEmpty()) {
                return Optional.empty();
            }
            if (now() < grant.get().dueAt()) {
                return identified(provider, id, grant.get());
            }
            if (store.lease(row.get())) {
                refresh(provider, row.get(), grant.get(), idle);
                // Read again, because a logout or a step-up may have come between.
                return store.find(id).flatMap(after -> identified(provider, id, Grant.decode(after.content())));
            } else if (waited.compareTo(LONGEST_WAIT) >= 0) {
                return identified(provider, id, grant.get().withDueAt(now() + LONGEST_WAIT.toSeconds()));
            } else {
                LockSupport.parkNanos(POLL.toNanos());
            }
        }
    }

    /** A provider that is down ends no login. */
    private void refresh(Provider provider, GrantStore.Row row, Grant old, Duration idle) {
        Grant next;
        try {
            next = provider.refresh(old);
        } catch (SourceUnavailableException e) {
            LOG.warning("A login goes on without its refresh. " + e.getMessage());
            next = old.withDueAt(now() + RETRY_SECONDS);
        } catch (RejectedException e) {
            LOG.info("A login through " + provider.name() + " ends at its refresh. " + e.reason());
            store.delete(row);
            return;
        }
        store.replace(row, next.encode(), idle.plus(SPARE_TIME));
    }

    private static Optional<Current> identified(Provider provider, String id, Grant grant) {
        try {
            return Optional.of(new Current(id, provider.identify(grant), grant));
        } catch (RejectedException e) {
            LOG.info("A login through " + provider.name() + " ends. " + e.reason());
            return Optional.empty();
        }
    }

    /** The tokens that it had. */
    public Optional<Grant> end(String id) {
        Optional<Grant> grant = store.find(id).map(row -> Grant.decode(row.content()));
        store.delete(id);
        return grant;
    }

    /** The user for each id that the logout means. */
    public Map<String, String> meantBy(Provider provider, Provider.Logout logout) {
        return store.endedBy(
                provider.clientId(),
                logout.user(),
                logout.sessionId().map(id -> OutsideIdentity.idOf(logout.issuer(), id)),
                logout.before());
    }

    /** Those who have lately logged in under this name, the latest first. */
    public List<OutsideIdentity> named(String name, Collection<Provider> providers) {
        return providers.isEmpty()
                ? List.of()
                : store.named(name).stream()
                        .flatMap(row -> {
                            Grant grant = Grant.decode(row.content());
                            return providers.stream()
                                    .filter(provider -> provider.isIssuer(grant.issuer()))
                                    .flatMap(provider -> identified(provider, row.id(), grant).stream());
                        })
                        .map(Current::identity)
                        .toList();
    }

    private long now() {
        return clock.instant().getEpochSecond();
    }
}
