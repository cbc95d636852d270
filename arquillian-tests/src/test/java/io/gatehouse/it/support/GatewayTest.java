package io.gatehouse.it.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A test against the deployed gateway, with a back end and a client of its own. Such tests take turns. */
@Execution(ExecutionMode.SAME_THREAD)
@ExtendWith({GatewayTest.Preparation.class, GatewayTest.LogLocation.class, ArquillianExtension.class})
public abstract class GatewayTest {
    protected Gateway gateway;
    protected Backend backend;
    protected Client client;

    private final List<Backend> backends = new ArrayList<>();
    private int logStart;

    /** Runs before Arquillian reads its configuration, which needs the ports and files. */
    static final class Preparation implements BeforeAllCallback {
        @Override
        public void beforeAll(ExtensionContext context) {
            Gateway.get();
        }
    }

    /** Adds to a failure where the server's log is. */
    static final class LogLocation implements TestExecutionExceptionHandler {
        @Override
        public void handleTestExecutionException(ExtensionContext context, Throwable failure) throws Throwable {
            Throwable note =
                    new Throwable("The server's log is " + Gateway.get().logFile());
            note.setStackTrace(new StackTraceElement[0]);
            failure.addSuppressed(note);
            throw failure;
        }
    }

    @BeforeEach
    void prepare() throws IOException {
        gateway = Gateway.get();
        backend = newBackend(0);
        client = gateway.client();
        logStart = gateway.log().length();
    }

    @AfterEach
    void stopBackends() throws IOException {
        for (Backend each : backends) {
            each.close();
        }
        assertThat(log()).doesNotContain("LEAK:");
    }

    /** For what the servlet API cannot do. */
    protected static void assumeOwnListeners() {
        assumeFalse(Gateway.THROUGH_CONTAINER, "Only the gateway's own listeners do this.");
    }

    protected Backend newBackend(int port) throws IOException {
        return closedAfterwards(new Backend(port));
    }

    protected Backend closedAfterwards(Backend made) {
        backends.add(made);
        return made;
    }

    /** What the gateway has logged during this test. */
    protected String log() {
        return gateway.log().substring(logStart);
    }

    /** What the back end gets for a request that must reach it. */
    protected Message received(Message response) {
        assertThat(response.status() + " " + response.body()).as("%s", response).isEqualTo("200 ok");
        return backend.last();
    }

    /** For timeouts, which only time passing can show. */
    protected static void letPass(double seconds) throws InterruptedException {
        Thread.sleep((long) (seconds * 1000));
    }
}
