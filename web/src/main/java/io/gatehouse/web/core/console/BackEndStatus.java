package io.gatehouse.web.core.console;

import io.gatehouse.ejb.running.RunningGateway;

/** A shared resource that stands for one server of a back end. */
public interface BackEndStatus {
    RunningGateway.BackEnd status();
}
