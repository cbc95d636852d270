package io.gatehouse.launcher.install;

/** Whose listeners a stock server's clients come through. */
sealed interface WayIn {
    /** The gateway's. The server keeps one on loopback, for the console and for other applications. */
    record Own(int consolePort) implements WayIn {}

    record Container(ListenerStores stores) implements WayIn {}
}
