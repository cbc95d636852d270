package io.gatehouse.web.dispatch;

import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.console.Logins;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** The sessions of one snapshot after another, for the console. */
record StoredSessions(Gateway gateway) implements Sessions {

    @Override
    public long count() {
        return gateway.look(snapshot -> snapshot.registry().stores().stream()
                .mapToLong(SessionStore::size)
                .sum());
    }

    @Override
    public List<Summary> latest(Set<String> users, int limit) {
        return gateway.look(snapshot -> {
            Set<Long> owners = owners(snapshot, users);
            Set<String> seen = new HashSet<>();
            return snapshot.registry().stores().stream()
                    .flatMap(store -> store.latest(owners, limit).stream())
                    .filter(session -> seen.add(session.id()))
                    .sorted(StoredSession.LATEST_FIRST)
                    .limit(limit)
                    .map(this::summary)
                    .toList();
        });
    }

    @Override
    public Optional<Summary> find(String id) {
        return gateway.look(snapshot -> snapshot.registry().stores().stream()
                .flatMap(store -> store.findById(id).stream())
                .findFirst()
                .map(this::summary));
    }

    @Override
    public void end(String id) {
        inEachStore((snapshot, store) -> store.end(id));
    }

    @Override
    public void endAllOf(String user) {
        inEachStore((snapshot, store) -> owners(snapshot, Set.of(user)).forEach(store::endAllOf));
    }

    private void inEachStore(BiConsumer<Snapshot, SessionStore> action) {
        gateway.look(snapshot -> {
            snapshot.registry().stores().forEach(store -> action.accept(snapshot, store));
            return true;
        });
    }

    private Set<Long> owners(Snapshot snapshot, Set<String> users) {
        Set<Long> owners = users.stream().map(StoredSession::ownerOf).collect(Collectors.toCollection(HashSet::new));
        for (Application application : snapshot.applications()) {
            users.forEach(user -> owners.addAll(logins().ownersOf(user, application.servletObjects())));
        }
        return owners;
    }

    /** Who is logged in, and no value that could be a secret. */
    private Summary summary(StoredSession session) {
        return new Summary(
                session.id(),
                logins().in(session),
                Instant.ofEpochSecond(session.createdAt()),
                Instant.ofEpochSecond(session.lastAccess()),
                Instant.ofEpochSecond(Math.min(
                        session.lastAccess() + session.timeouts().inactive(),
                        session.createdAt() + session.timeouts().lifetime())),
                new TreeMap<>(session.attributes())
                        .entrySet().stream()
                                .map(attribute -> new Attribute(
                                        attribute.getKey(), attribute.getValue().length()))
                                .toList());
    }

    private Logins logins() {
        return gateway.catalog().feature(Logins.class);
    }
}
