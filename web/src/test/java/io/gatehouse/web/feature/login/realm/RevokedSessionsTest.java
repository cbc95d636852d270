package io.gatehouse.web.feature.login.realm;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.LocalSessionStore;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoreEnvironment;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.testing.TestClock;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.LoginAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RevokedSessionsTest {
    private static final Timeouts TIMEOUTS = new Timeouts(100, 100);

    private final List<String> ended = new ArrayList<>();
    private final StoreEnvironment environment =
            new StoreEnvironment(new TestClock(), session -> ended.add(session.id()));
    private final SessionStore store =
            new LocalSessionStore(new LocalSessionStore.Limits(1_000_000, 10, TIMEOUTS), environment);

    private String login(String user, long generation) {
        String login = AttributeMap.encode(Map.of(RevokedSessions.GENERATION, String.valueOf(generation)));
        StoredSession session = StoredSession.create("app:group", environment.now(), TIMEOUTS)
                .after(SessionChange.none(environment.now())
                        .withOwner(StoredSession.ownerOf(user))
                        .writing(LoginAttributes.PREFIX + "default", new AttributeWrite(null, login, false)));
        store.create(session, session.id());
        return session.id();
    }

    @Test
    void aLoginAfterTheRevocationIsSparedUntilTheNext() {
        String before = login("dave", 4);
        String after = login("dave", 5);
        login("erin", 4);

        RevokedSessions.end(List.of(store), "dave", 5);
        assertThat(ended).containsExactly(before);

        RevokedSessions.end(List.of(store), "dave", 6);
        assertThat(ended).containsExactly(before, after);
    }
}
