package io.gatehouse.launcher.run;

import com.sun.enterprise.config.serverbeans.Config;
import com.sun.enterprise.v3.services.impl.GrizzlyProxy;
import com.sun.enterprise.v3.services.impl.GrizzlyService;
import java.time.Duration;
import java.util.regex.Pattern;
import org.glassfish.grizzly.config.GenericGrizzlyListener;
import org.glassfish.grizzly.config.dom.NetworkListener;
import org.glassfish.grizzly.filterchain.BaseFilter;
import org.glassfish.grizzly.filterchain.FilterChain;
import org.glassfish.grizzly.filterchain.FilterChainContext;
import org.glassfish.grizzly.filterchain.FilterChainEvent;
import org.glassfish.grizzly.filterchain.NextAction;
import org.glassfish.grizzly.http.HttpContent;
import org.glassfish.grizzly.http.HttpEvents;
import org.glassfish.grizzly.http.HttpRequestPacket;
import org.glassfish.grizzly.http.HttpServerFilter;
import org.glassfish.grizzly.http.Method;
import org.glassfish.hk2.api.ServiceLocator;
import org.glassfish.internal.api.Globals;

/** Keeps the embedded server from acting on requests that are the gateway's to judge. Runs in the server's class loader. */
public final class ListenerGuard extends BaseFilter {
    /** The gateway reads the original path when it sees this one. */
    private static final String STAND_IN = "/_gatehouse/as-sent";

    private static final Pattern HARMLESS = Pattern.compile("(?!.*/\\.)[\\w/.~@:,+=-]*");

    private ListenerGuard() {}

    public static void install() {
        ServiceLocator services = Globals.getDefaultHabitat();
        WaitingConnections waiting =
                new WaitingConnections(Runtime.getRuntime().maxMemory() / 4, Duration.ofSeconds(60), System::nanoTime);
        for (NetworkListener listener : services.getService(Config.class)
                .getNetworkConfig()
                .getNetworkListeners()
                .getNetworkListener()) {
            GrizzlyProxy proxy =
                    (GrizzlyProxy) services.getService(GrizzlyService.class).lookupNetworkProxy(listener);
            FilterChain filters = (FilterChain) ((GenericGrizzlyListener) proxy.getUnderlyingListener())
                    .getTransport()
                    .getProcessor();
            int parser = filters.indexOfType(HttpServerFilter.class);
            KeepAliveTimer.switchOff((HttpServerFilter) filters.get(parser));
            filters.add(parser + 1, new ListenerGuard());
            ConnectionWatch.install(filters, waiting);
        }
    }

    /** Left alone, Payara answers a malformed path with 500 or an empty 200, and takes parameters out of others. */
    @Override
    public NextAction handleRead(FilterChainContext context) {
        if (context.getMessage() instanceof HttpContent content
                && content.getHttpHeader() instanceof HttpRequestPacket request
                && !HARMLESS.matcher(request.getRequestURI()).matches()) {
            request.getRequestURIRef().setURI(STAND_IN);
        }
        return context.getInvokeAction();
    }

    /** Any Upgrade header would otherwise switch off HTTP's framing, as if the upgrade had been agreed. */
    @Override
    public NextAction handleEvent(FilterChainContext context, FilterChainEvent event) {
        if (event instanceof HttpEvents.IncomingHttpUpgradeEvent upgrade
                && upgrade.getHttpHeader() instanceof HttpRequestPacket request) {
            request.setIgnoreContentModifiers(
                    "websocket".equalsIgnoreCase(request.getUpgrade()) && Method.GET.equals(request.getMethod()));
        }
        return context.getInvokeAction();
    }
}
