package io.gatehouse.web.core.component;

import io.gatehouse.ejb.KeyManager;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.persistence.GatewayDatabase;
import java.time.Clock;

/** What the running node offers to components. */
public record Services(
        Clock clock, ProcessSettings settings, GatewayDatabase database, KeyManager keys, SessionEnds sessionEnds) {}
