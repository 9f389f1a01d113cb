"""`truebid worker` with few places, so that a few searches fill them: two for one auctioneer, and one for the next."""

from truebid.cli.main import main
from truebid.processes import worker
from truebid.service.clearing import clearing

if __name__ == "__main__":
    worker._IN_THREADS, worker._IN_CHILDREN, clearing._QUICK_SECONDS = 2, 4, 0.2
    main()
