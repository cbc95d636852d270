package io.gatehouse.launcher.run;

import org.glassfish.grizzly.Buffer;
import org.glassfish.grizzly.Connection;
import org.glassfish.grizzly.Grizzly;
import org.glassfish.grizzly.attributes.Attribute;
import org.glassfish.grizzly.filterchain.BaseFilter;
import org.glassfish.grizzly.filterchain.FilterChain;
import org.glassfish.grizzly.filterchain.FilterChainContext;
import org.glassfish.grizzly.filterchain.FilterChainEvent;
import org.glassfish.grizzly.filterchain.NextAction;
import org.glassfish.grizzly.http.HttpContext;
import org.glassfish.grizzly.http.HttpEvents;
import org.glassfish.grizzly.http.HttpProbe;
import org.glassfish.grizzly.http.HttpServerFilter;
import org.glassfish.grizzly.memory.Buffers;
import org.glassfish.grizzly.ssl.SSLBaseFilter;

/** Tells each connection's {@link ClientWait} what happens to it in a listener's chain of filters. */
@SuppressWarnings("rawtypes") // Grizzly's probes are declared so.
final class ConnectionWatch {
    private static final Attribute<ClientWait> WAIT =
            Grizzly.DEFAULT_ATTRIBUTE_BUILDER.createAttribute(ClientWait.class.getName());

    private final WaitingConnections waiting;
    private final boolean tls;

    private ConnectionWatch(WaitingConnections waiting, boolean tls) {
        this.waiting = waiting;
        this.tls = tls;
    }

    static void install(FilterChain filters, WaitingConnections waiting) {
        int decrypter = filters.indexOfType(SSLBaseFilter.class);
        int parser = filters.indexOfType(HttpServerFilter.class);
        ConnectionWatch watch = new ConnectionWatch(waiting, decrypter >= 0);
        ((HttpServerFilter) filters.get(parser)).getMonitoringConfig().addProbes(watch.new InParser());
        filters.add(parser + 1, watch.new BehindParser());
        filters.add(parser, watch.new BeforeParser());
        if (watch.tls) {
            filters.add(decrypter, watch.new BeforeTls());
        }
    }

    private ClientWait waitOf(Connection<?> connection) {
        ClientWait wait = WAIT.get(connection);
        if (wait == null) {
            wait = new ClientWait(waiting.placeFor(connection), tls);
            WAIT.set(connection, wait);
        }
        return wait;
    }

    private final class BeforeTls extends BaseFilter {
        @Override
        public NextAction handleRead(FilterChainContext context) {
            if (context.getMessage() instanceof Buffer bytes) {
                waitOf(context.getConnection()).encryptedRead(bytes.remaining());
            }
            return context.getInvokeAction();
        }
    }

    /** The parser keeps each piece of a head in the array it came in, which with TLS has 16 KB even for one byte. */
    private final class BeforeParser extends BaseFilter {
        @Override
        public NextAction handleRead(FilterChainContext context) {
            if (context.getMessage() instanceof Buffer bytes
                    && !(bytes.hasArray() && bytes.array().length == bytes.remaining())
                    && !waitOf(context.getConnection()).isServed()) {
                byte[] exact = new byte[bytes.remaining()];
                bytes.get(exact).tryDispose();
                context.setMessage(Buffers.wrap(context.getMemoryManager(), exact));
            }
            return context.getInvokeAction();
        }
    }

    /** No filter sees what follows a request in the same read: the parser feeds that to itself. */
    private final class InParser extends HttpProbe.Adapter {
        @Override
        public void onDataReceivedEvent(Connection connection, Buffer input) {
            waitOf(connection).parsing(input);
        }
    }

    private final class BehindParser extends BaseFilter {
        @Override
        public NextAction handleAccept(FilterChainContext context) {
            waitOf(context.getConnection()).accepted();
            return context.getInvokeAction();
        }

        @Override
        public NextAction handleRead(FilterChainContext context) {
            return waitOf(context.getConnection()).requestParsed()
                    ? context.getInvokeAction()
                    : context.getStopAction();
        }

        /** For a WebSocket or an event stream, the response is complete only when the stream ends. */
        @Override
        public NextAction handleEvent(FilterChainContext context, FilterChainEvent event) {
            if (event instanceof HttpEvents.ResponseCompleteEvent) {
                waitOf(context.getConnection())
                        .responded(HttpContext.get(context).getRequest());
            }
            return context.getInvokeAction();
        }

        @Override
        public NextAction handleClose(FilterChainContext context) {
            waitOf(context.getConnection()).closed();
            return context.getInvokeAction();
        }
    }
}
