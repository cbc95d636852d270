package io.gatehouse.it.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The parameters that size a store or loosen its checks. */
class StoreLimitsIT extends GatewayTest {
    private final String application = "sized" + UUID.randomUUID().toString().substring(0, 8);
    private final String ownRows = " WHERE session_id LIKE '" + application + ":%'";

    private void serve(String type, String... parameters) {
        gateway.serve(new Site()
                .servlet(application, type, "", parameters)
                .applicationId(application)
                .with("SessionManagementFilter", "Servlet=" + application, "Identification=cookie", "Cookie.Name=gate")
                .app(backend.saying("ok", "Set-Cookie: a=1"), "CookieManager=store"));
    }

    private List<Client> withSessions(int count) {
        List<Client> clients =
                Stream.generate(gateway::plainClient).limit(count).toList();
        clients.forEach(each -> received(each.get("/")));
        backend.saying("ok");
        return clients;
    }

    private long countKnown(List<Client> clients) {
        return clients.stream()
                .filter(each -> received(each.get("/")).header("Cookie") != null)
                .count();
    }

    @Test
    void aLocalStoreHoldsWhatFitsItsMemory() {
        serve("LocalSessionStoreServlet", "MemorySize=10000");
        assertThat(countKnown(withSessions(12))).isBetween(5L, 9L);
    }

    @Test
    void theNearCacheHoldsNoMoreThanItsEntries() throws InterruptedException {
        serve("PostgreSQLSessionStoreServlet", "NearCache.MaxEntries=2");
        List<Client> clients = withSessions(6);
        letPass(0.5);
        assertThat(countKnown(clients)).isEqualTo(6);
        gateway.database.sql("DELETE FROM session" + ownRows);
        assertThat(countKnown(clients)).isLessThanOrEqualTo(2);
    }

    @Test
    void theReaperRemovesNoMoreThanItsLimitInOneTransaction() {
        serve("PostgreSQLSessionStoreServlet", "MaxLimitOnDelete=2");
        withSessions(6);
        gateway.database.sql("""
                CREATE TABLE removal (batch bigint);
                CREATE FUNCTION note_removal() RETURNS trigger LANGUAGE plpgsql
                    AS 'BEGIN INSERT INTO removal VALUES (txid_current()); RETURN OLD; END';
                CREATE TRIGGER noted BEFORE DELETE ON session FOR EACH ROW
                    WHEN (starts_with(OLD.session_id, '%s')) EXECUTE FUNCTION note_removal()
                """.formatted(application));
        try {
            gateway.database.sql("UPDATE session SET last_access_time = 0" + ownRows);
            await().untilAsserted(() -> assertThat(gateway.database.sql("SELECT count(*) FROM removal GROUP BY batch"))
                    .containsExactly("2", "2", "2"));
        } finally {
            gateway.database.sql("DROP FUNCTION note_removal CASCADE; DROP TABLE removal");
        }
    }

    @Test
    void withoutTheSchemaCheckMissingTablesFailOnlyTheRequestsThatNeedThem() {
        serve("PostgreSQLSessionStoreServlet", "SessionsTableName=absent", "DisableDatabaseSchemaCheck=true");
        assertThat(client.get("/").status()).isEqualTo(503);
        backend.saying("ok");
        received(client.get("/"));
    }
}
